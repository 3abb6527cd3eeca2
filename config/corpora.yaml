# The corpora. README.md in this folder explains the keys.
corpora:
  # The corpus of the published study.
  meredith:
    repository: https://github.com/chromamorph/omnisia
    commit: c779280dc1f5a84a13745ed58c89733832ad7d02
    digest: 657fd4ad70b1ee41c09cd91718e27ec0c5fcb5ab50b7170764ad6039bed14375
    paths: ["Points/data/opnd-m from nts/*"]
    format: meredith
    # A name ends with the number of its movement. An opera or oratorio is one work.
    work: '^(handelchrymessia|telemamagdeborpheu)|^vivald.*op[38]\d\d(?=\dm$)|^.*(?=\d\d[a-l]?m$)'
    composer:
      bach*: Bach
      beet*: Beethoven
      core*: Corelli
      hand*: Handel
      hayd*: Haydn
      moza*: Mozart
      tele*: Telemann
      viva*: Vivaldi
    licence: GPL 3 (the repository). Derived from MuseData, which CCARH licenses for single-user academic research with acknowledgement, and not for commercial editions.
    credit: David Meredith, from encodings by the Center for Computer Assisted Research in the Humanities (CCARH), Stanford University
    editions:
      noisy: Points/data/opnd-m-noisy/*
      tatum: Points/data/opd/*
    # The papers' modified truth undoes the enharmonic change at bar 166 of this finale: its last 3,400 notes.
    modified_truth: {haydndoversyms-10004m: 3400}

  # The embedded corpus. It installs with music21, so the workflow always has something to run on.
  music21:
    package: music21
    paths:
      - corpus/bach/bwv3[0-9][0-9].mxl
      - corpus/bach/bwv846.mxl
      - corpus/beach/*.musicxml
      - corpus/beethoven/opus18no1/*.krn
      - corpus/beethoven/opus59no2/*.mxl
      - corpus/chopin/*.krn
      - corpus/corelli/opus3no1/*.xml
      - corpus/cpebach/*.mxl
      - corpus/handel/rinaldo/*.mxl
      - corpus/haydn/*/*.mxl
      - corpus/joplin/*.mxl
      - corpus/monteverdi/madrigal.4.[1-9].mxl
      - corpus/mozart/k155/*.mxl
      - corpus/mozart/k458/*.mxl
      - corpus/palestrina/Agnus_0[1-9].krn
      - corpus/schubert/*.xml
      - corpus/schumann_clara/*.mxl
      - corpus/schumann_clara/opus17/*.xml
      - corpus/schumann_robert/opus41no1/*.mxl
      - corpus/schumann_robert/opus48no2.mxl
      - corpus/weber/*.mxl
    drop_unisons: true
    composer:
      bach/*: J. S. Bach
      beach/*: Beach
      beethoven/*: Beethoven
      chopin/*: Chopin
      corelli/*: Corelli
      cpebach/*: C. P. E. Bach
      handel/*: Handel
      haydn/*: Haydn
      joplin/*: Joplin
      monteverdi/*: Monteverdi
      mozart/*: Mozart
      palestrina/*: Palestrina
      schubert/*: Schubert
      schumann_clara/*: Clara Schumann
      schumann_robert/*: Robert Schumann
      weber/*: Weber
    licence: Distributed with music21 by permission of the encoders; some files forbid commercial use (see corpus/license.txt in music21).
    credit: The music21 corpus, by Michael Scott Asato Cuthbert and the encoders named in each file

  musedata-corelli:
    repository: https://github.com/musedata/corelli
    commit: cec0669c0f73f0763b6d6e4acb9fa6971408deb0
    digest: 100e965b78384b3349829b29e343a1b24bdb25569e419c5d9b16a8692fe2029f
    paths: ["op?/musedata/*.msd"]
    work: 'op\dn\d+'
    format: musedata
    composer: Corelli
    licence: &ccarh Copyright CCARH. Single-user academic research only, with acknowledgement; no commercial editions.
    credit: CCARH (E. Correia, W. Hewlett, S. Rasmussen)

  musedata-vivaldi:
    repository: https://github.com/musedata/vivaldi
    commit: 597599eaca276f1911ae6386b9474615619d7940
    digest: c0f40133575810d0960383829f49c5ceb8b8bd7a9b8f34808d5b799a965666ca
    paths: ["op01/musedata/*.mds"]
    work: 'op\d+n\d+'
    format: musedata
    composer: Vivaldi
    licence: *ccarh
    credit: CCARH (F. Bennion, E. Correia)

  musedata-beethoven-quartets:
    repository: https://github.com/musedata/beethoven-quartets
    commit: fbc9525a5790caa225e307a766af58f83da8cd76
    digest: bc1fa1b95a6e2da111abac6e11672064608582dda7cdc93a8a50c08377d523df
    paths: ["musedata/*.msd"]
    work: 'op\d+(n\d+)?'
    format: musedata
    composer: Beethoven
    licence: *ccarh
    credit: CCARH (E. Correia)

  musedata-examples:
    repository: https://github.com/musedata/muse2ps
    commit: 4ec3c210ea4e236799bbeb848474c5307e9ea073
    digest: 1290a4147eddb66ac3aa2d17ad18953e2b80525a8aecfeb3c5ccead91c3e7556
    paths: ["examples/bach*.md2", "examples/beethoven*.md2", "examples/haydn*.md2"]
    format: musedata
    composer: {bach*: Bach, beethoven*: Beethoven, haydn*: Haydn}
    licence: *ccarh
    credit: CCARH (W. Hewlett, S. Rasmussen, E. Correia)

  # One movement, as a folder with a file per part.
  musedata-mozart-k581:
    repository: https://github.com/cuthbertLab/music21
    commit: 3146cb08762979cd6aae7dc95f246144026eb3cd
    digest: 6e5948b110e4c873d0df127642d7fdb212f1db00f226df3b2c3128c047862980
    paths: ["music21/musedata/testPrimitive/test01"]
    work: false
    format: musedata
    composer: Mozart
    licence: BSD 3-clause (the repository); the files carry no notice.
    credit: CCARH (E. Correia)
    companions: ["{path}/0?.md"]

  beethoven-piano-sonatas:
    repository: https://github.com/craigsapp/beethoven-piano-sonatas
    commit: 2d6627b8a2b085145b2be48e640fbb993771542b
    digest: dbced4b39b42648597db29a6d46742381d16191b42f064bf9ed755658c5f9229
    paths: ["kern/*.krn"]
    format: kern
    composer: Beethoven
    licence: None stated.
    credit: Craig Stuart Sapp

  mozart-piano-sonatas:
    repository: https://github.com/craigsapp/mozart-piano-sonatas
    commit: 0f1f49d914494f8461709b2a2642153bb240c6da
    digest: 9e655b770be67322b33825125973b6ae2a097bd67c2dbe51e2f22af4929a1806
    paths: ["kern/*.krn"]
    format: kern
    composer: Mozart
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Craig Stuart Sapp

  haydn-piano-sonatas:
    repository: https://github.com/craigsapp/haydn-piano-sonatas
    commit: 299abc8f11eed4982f9fcddf2fc519b7b50b6214
    digest: 7b1b988bfb35afbfbbb12e9083ec72da76c089fd596f4ba8f72f88437408612a
    paths: ["kern/*.krn"]
    format: kern
    composer: Haydn
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Craig Stuart Sapp

  chopin-mazurkas:
    repository: https://github.com/craigsapp/chopin-mazurkas
    commit: fc3a8fb6cba7fdad2183fee67853789bbfadb3a0
    digest: 0c27f49f0991fd35d23f5f0d921a2cec749e49b17305d5881c6b6be80d16e575
    paths: ["kern/*.krn"]
    format: kern
    composer: Chopin
    licence: None stated.
    credit: Craig Stuart Sapp

  chopin-preludes:
    repository: https://github.com/craigsapp/chopin-preludes
    commit: f8fb01f09d717e84929fb8b2950f96dd6bc05686
    digest: 232b6e5f6ddcc47463cfdd018abd50e0e9733e8b9791349392d8500cd8c4e566
    paths: ["kern/*.krn"]
    work: '.+'
    format: kern
    composer: Chopin
    licence: None stated; some files are copyright Craig Stuart Sapp.
    credit: Craig Stuart Sapp

  chopin-first-editions:
    repository: https://github.com/pl-wnifc/humdrum-chopin-first-editions
    commit: 95dfb105c1669c72d10b04088566154f12d3dc1c
    digest: d17f0325c7e472c7737dc954d31f81367c0f2573b71356138a4b08b60ddd133c
    paths: ["kern/*.krn"]
    format: kern
    composer: Chopin
    licence: CC BY 4.0
    shareable: true
    credit: The Fryderyk Chopin Institute
    split: data/training/split.csv

  joplin:
    repository: https://github.com/craigsapp/joplin
    commit: ad0840eb97e89fac7e89a94325a3d7526b0dc200
    digest: 18ed310a953ff8a0ab67acf3dfe2d1927ee5b36f2fdf775baa3642af6c553df1
    paths: ["kern/*.krn"]
    format: kern
    composer: Joplin
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Craig Stuart Sapp

  scarlatti-keyboard-sonatas:
    repository: https://github.com/craigsapp/scarlatti-keyboard-sonatas
    commit: 8f5e5a3fb7257caa51c37038a86d1bf0e6d40738
    digest: f6d3cce18d3f186ce5b775c61b62c5f0937c2f53399172fa45dbfb4528c56635
    paths: ["kern/*.krn"]
    format: kern
    composer: Scarlatti
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Craig Stuart Sapp, Kelly Leistikow and others

  bach-370-chorales:
    repository: https://github.com/craigsapp/bach-370-chorales
    commit: 0fd9e00542445a522c6030c80c687b874aa569d5
    digest: 6ebec7997f16e0b3ebff61253f7cee7b6672825ddbe7d4229af8a3ce89f052c3
    paths: ["kern/*.krn"]
    format: kern
    composer: Bach
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Craig Stuart Sapp (editor)

  bach-wtc:
    repository: https://github.com/humdrum-tools/bach-wtc
    commit: 0b4f4d84b90b254615e7ac09730ec473c9611cb6
    digest: 56cef62572eb1650670a4728de37a6e3858cae44365ed19b0642598f8904f13d
    paths: ["kern/*.krn"]
    work: '.+'
    format: kern
    composer: Bach
    licence: Copyright David Huron or CCARH; derivative rights reserved.
    credit: W. Hewlett, Craig Stuart Sapp and others

  bach-brandenburg:
    repository: https://github.com/musedata/humdrum-bach-brandenburg
    commit: ec7aa22c9f2748351a9fc2e3015a62a89f157d87
    digest: e1661a1e2eb5c259c826d4510a984e3a6d6cf2676ee501afe8abdf774d0debe0
    paths: ["kern/*.krn"]
    format: kern
    composer: Bach
    licence: *ccarh
    credit: CCARH (W. Hewlett, editor)

  haydn-quartets:
    repository: https://github.com/musedata/humdrum-haydn-quartets
    commit: 3047e9958ad0b326890411d21c8b74e54c6a6b6c
    digest: ad6166b4e71ffae968736a585fce33d5904924a33bdf2749dc490bdcf57f0fec
    paths: ["kern/*.krn"]
    work: 'op\d+(n\d+)?'
    format: kern
    composer: Haydn
    licence: *ccarh
    credit: CCARH (F. Bennion and others)

  mozart-quartets:
    repository: https://github.com/musedata/humdrum-mozart-quartets
    commit: 6ca62e845bc61971944106b9889fb4e81ca3166a
    digest: f16957f0c6b71f2ef65efc077679d72ba690a82197bcc67120fc40dce763e23a
    paths: ["kern/*.krn"]
    format: kern
    composer: Mozart
    licence: *ccarh
    credit: CCARH (F. Bennion and others)

  haydn-symphonies:
    repository: https://github.com/musedata/humdrum-haydn-symphonies
    commit: fa453a295003bb13d6f75fb920064c1dcdb80be5
    digest: 6841c091d94059d474cdf180c87725c6f448effab6034ac3fda52f92c62b14ea
    paths: ["kern/*.krn"]
    format: kern
    composer: Haydn
    licence: *ccarh
    credit: CCARH (F. Bennion)
    exclude:
      kern/sym102a.krn: holds impossible pitches
      kern/sym102c.krn: holds impossible pitches
      kern/sym102d.krn: holds impossible pitches

  openscore-lieder:
    repository: https://github.com/OpenScore/Lieder
    commit: bca122458de6da362abe62dd6aec62e25d7759b1
    digest: b55c152ceb662eb8daf87ac68a6a80dbf3133a2c388a26e66337fd7848104d27
    paths: ["scores/**/*.mxl"]
    format: musicxml
    licence: CC0 1.0
    shareable: true
    credit: OpenScore contributors
    split: data/training/split.csv

  openscore-quartets:
    repository: https://github.com/OpenScore/StringQuartets
    commit: 2c723a5b7b4ea5420826116dfa912956c6a022c2
    digest: c2285ebfe4c695275ea6bc796c6a614b6d962d627bcce586773dde50a0364716
    paths: ["scores/**/*.mxl"]
    format: musicxml
    licence: CC0 1.0
    shareable: true
    credit: OpenScore contributors
    split: data/training/split.csv

  openscore-orchestra:
    repository: https://github.com/MarkGotham/Hauptstimme
    commit: 8f677853c45b74ca0afcd79677e5379c06c82354
    digest: 321546aa59fa14d14a9a07d79192e466723ffa4c77a0be860bd476dfdd3a20db
    paths: ["data/**/*.mxl"]
    format: musicxml
    licence: CC0 1.0 (the scores)
    shareable: true
    credit: The Hauptstimme team and MuseScore contributors
    split: data/training/split.csv
    exclude:
      "*_melody.mxl": melodies extracted from the full scores

  # Only 24 of ASAP's scores, so figures published for all of ASAP are not comparable.
  asap:
    repository: https://github.com/CPJKU/asap-dataset
    commit: 4097b45757bed854818cf87e77b92323ebf90615
    digest: 06737d7a1dc209866b98e648ec1a97ca56a9edbad17968907ef7edd0cba119ae
    paths:
      - Bach/Fugue/bwv_864/xml_score.musicxml
      - Bach/Italian_concerto/xml_score.musicxml
      - Bach/Prelude/bwv_880/xml_score.musicxml
      - Beethoven/Piano_Sonatas/15-4/xml_score.musicxml
      - Beethoven/Piano_Sonatas/26-1/xml_score.musicxml
      - Beethoven/Piano_Sonatas/7-1/xml_score.musicxml
      - Chopin/Etudes_op_10/1/xml_score.musicxml
      - Chopin/Etudes_op_25/10/xml_score.musicxml
      - Chopin/Sonata_2/2nd/xml_score.musicxml
      - Haydn/Keyboard_Sonatas/32-1/xml_score.musicxml
      - Haydn/Keyboard_Sonatas/48-2/xml_score.musicxml
      - Mozart/Piano_Sonatas/12-1/xml_score.musicxml
      - Mozart/Piano_Sonatas/12-3/xml_score.musicxml
      - Schubert/Moment_Musical_no_1/xml_score.musicxml
      - Schubert/Piano_Sonatas/664-2/xml_score.musicxml
      - Schumann/Kreisleriana/2/xml_score.musicxml
      - Schumann/Kreisleriana/7/xml_score.musicxml
      - Liszt/Gran_Etudes_de_Paganini/2_La_campanella/xml_score.musicxml
      - Liszt/Transcendental_Etudes/3/xml_score.musicxml
      - Debussy/Images_Book_1/1_Reflets_dans_lEau/xml_score.musicxml
      - Rachmaninoff/Preludes_op_23/6/xml_score.musicxml
      - Ravel/Pavane/xml_score.musicxml
      - Brahms/Six_Pieces_op_118/2/xml_score.musicxml
      - Balakirev/Islamey/xml_score.musicxml
    # A sonata is a work, and so is a prelude with its fugue.
    work: &asap_work '^(?!Bach/(Fugue|Prelude))[^/]+/[^/]+(/\d+(?=-))?|bwv_\d+'
    format: musicxml
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: The ASAP dataset, by Foscarin and others

  # One performance of each of those scores, named through its note alignment.
  asap-performances:
    repository: https://github.com/CPJKU/asap-dataset
    commit: 4097b45757bed854818cf87e77b92323ebf90615
    digest: 487bc0a7b725273710f168a570ed33d7b2626dd9a178f691b8403cd2f998ff26
    mirror_folder: asap
    paths:
      - Bach/Fugue/bwv_864/SunD01M.mid
      - Bach/Italian_concerto/KyykhynenT03.mid
      - Bach/Prelude/bwv_880/LeungR01M.mid
      - Beethoven/Piano_Sonatas/15-4/Floril01.mid
      - Beethoven/Piano_Sonatas/26-1/Ali02.mid
      - Beethoven/Piano_Sonatas/7-1/Hebert01M.mid
      - Chopin/Etudes_op_10/1/Avdeeva02.mid
      - Chopin/Etudes_op_25/10/Ahn02.mid
      - Chopin/Sonata_2/2nd/KaszoS14.mid
      - Haydn/Keyboard_Sonatas/32-1/Pavlovic02.mid
      - Haydn/Keyboard_Sonatas/48-2/GarritsonL03M.mid
      - Mozart/Piano_Sonatas/12-1/ADIG01.mid
      - Mozart/Piano_Sonatas/12-3/MunA05M.mid
      - Schubert/Moment_Musical_no_1/MunA10M.mid
      - Schubert/Piano_Sonatas/664-2/KabuliL11.mid
      - Schumann/Kreisleriana/2/ParkJH05.mid
      - Schumann/Kreisleriana/7/JohannsonP08.mid
      - Liszt/Gran_Etudes_de_Paganini/2_La_campanella/Albright04.mid
      - Liszt/Transcendental_Etudes/3/Huang14M.mid
      - Debussy/Images_Book_1/1_Reflets_dans_lEau/Kleisen11M.mid
      - Rachmaninoff/Preludes_op_23/6/Nikiforov14M.mid
      - Ravel/Pavane/ChenS03.mid
      - Brahms/Six_Pieces_op_118/2/Shilyaev03.mid
      - Balakirev/Islamey/CHEN04.mid
    work: *asap_work
    format: asap
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: The ASAP dataset, by Foscarin and others; note alignments by Peter and others
    companions: ["{path}.match"]

  dcml-debussy-preludes:
    repository: https://github.com/DCMLab/debussy_preludes
    commit: 1d3d5d2fad9bc80029bce10aa8af486efe983b7f
    digest: 65ad87370f6bcc9e1a22129a5af0e34b370db9e0113a3c84bdb92029e69492fb
    paths: ["notes/*.tsv"]
    work: '.+'
    format: dcml
    composer: Debussy
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL, from typesetters on musescore.com
    companions: ["measures/*.tsv"]

  dcml-bartok-bagatelles:
    repository: https://github.com/DCMLab/bartok_bagatelles
    commit: c6221f6ecb4dbcd476e827f6bf8705bdcb15c8a9
    digest: 0a472cec63f18157d13d3424410ebdb0e277a2dfbdbb14a5ad4338a4f7c71aa0
    paths: ["notes/*.tsv"]
    work: '.+'
    format: dcml
    composer: Bartók
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL (Tatyana Tuchynska)
    companions: ["measures/*.tsv"]

  dcml-medtner-tales:
    repository: https://github.com/DCMLab/medtner_tales
    commit: 1d2e58ba8d329463829e45e75900af43be4256bf
    digest: f6df7ea3e2a2024124e881f90d4cb10f4cc081288f89062b00b57b0e48188c7a
    paths: ["notes/*.tsv"]
    format: dcml
    composer: Medtner
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL
    companions: ["measures/*.tsv"]

  dcml-schulhoff-suite:
    repository: https://github.com/DCMLab/schulhoff_suite_dansante_en_jazz
    commit: bfa33aeb1c42b6e3923f517afa254add7b92e019
    digest: 52636b45d06e8ba5f16896815a3dc0d402a52035e747d6d1eaa049da4660711a
    paths: ["notes/*.tsv"]
    work: false
    format: dcml
    composer: Schulhoff
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL (Anna Yuferova)
    companions: ["measures/*.tsv"]

  # All the scores of ASAP. A folder that ends in _repeat or _no_trio is a second version of a piece.
  asap-scores:
    repository: https://github.com/CPJKU/asap-dataset
    commit: 4097b45757bed854818cf87e77b92323ebf90615
    digest: 6e1f910864a45116e13befa1cbef5c828355d5f2912d5fc8fc2004bfc1d4aea1
    mirror_folder: asap
    paths: ["**/xml_score.musicxml"]
    exclude:
      Liszt/Mephisto_Waltz/*: Not part of the benchmark.
      Liszt/Sonata/*: Not part of the benchmark.
      Schubert/Wanderer_fantasie/*: Not part of the benchmark.
    work: *asap_work
    format: musicxml
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: The ASAP dataset, by Foscarin and others

  # Lead sheets. Their licence is doubtful, so they must never be trained on.
  openewld:
    repository: https://github.com/00sapo/OpenEWLD
    commit: ec03cbd809ca5296ee708591b970d0423dcbe31c
    digest: 8e4574cfaa220bd8f7dc674289ba94756178f5bc05957a0c520f8085cd166acd
    paths: ["dataset/**/*.mxl"]
    format: musicxml
    composer: Various
    licence: MIT (the repository). It calls the songs public domain, which is doubtful for some.
    credit: Wikifonia contributors; collected by Federico Simonetta

  polish-scores:
    repository: https://github.com/pl-wnifc/humdrum-polish-scores
    commit: c0403623c0da3f75f1bcd6041dc85098e0cabe02
    digest: 5d7f5cac11a8749f45f6b5662ac8203a55c52143b76e2410171ccc5620102871
    paths: ["pl-kj/kern/*.krn", "pl-wn/kern/*.krn", "pl-wnifc/kern/*.krn", "pl-wumfc/kern/*.krn"]
    work: '(?<=_)[a-z-]+?--[^-]*'
    format: kern
    composer:
      "*_badarzewska-tekla--*": Bądarzewska
      "*_dobrzynski-ignacy-feliks--*": Dobrzyński
      "*_gall-jan-karol--*": Gall
      "*_gomolka-mikolaj--*": Gomółka
      "*_holland-jan-dawid--*": Holland
      "*_janiewicz-feliks--*": Janiewicz
      "*_karlowicz-mieczyslaw--*": Karłowicz
      "*_katski-antoni--*": Antoni Kątski
      "*_katski-apolinary--*": Apolinary Kątski
      "*_mikuli-karol--*": Mikuli
      "*_moniuszko-stanislaw--*": Moniuszko
      "*_noskowski-zygmunt--*": Noskowski
      "*_nowakowski-jozef--*": Nowakowski
      "*_oginski-michal-kleofas--*": Ogiński
      "*_paderewski-ignacy-jan--*": Paderewski
      "*_sowinski-wojciech--*": Sowiński
      "*_stojowski-zygmunt--*": Stojowski
      "*_szymanowska-maria--*": Szymanowska
      "*_szymanowski-karol--*": Szymanowski
      "*_wieniawski-henryk--*": Henryk Wieniawski
      "*_wieniawski-jozef--*": Józef Wieniawski
      "*_zarebski-juliusz--*": Zarębski
      "*_zelenski-wladyslaw--*": Żeleński
      "*": Others
    licence: CC BY 4.0
    shareable: true
    credit: The Fryderyk Chopin Institute, Polish Music Heritage in Open Access
    split: data/training/split.csv

  # These have harmonic analyses, on which `snakemake keys` tests the key finders. Nothing is trained on them.
  dcml-corelli:
    repository: https://github.com/DCMLab/corelli
    commit: 57d37305a31d3ff7e4be298edb1f6d0eb010447d
    digest: 3b74feee6f6f2b2f67c28cab35eb392ec7fc332ba708af98dacc0cd6dc936ec5
    paths: ["notes/*.tsv"]
    companions: ["measures/*.tsv", "harmonies/*.tsv"]
    format: dcml
    work: '^op\d+n\d+'
    composer: Corelli
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL, and the annotators named in its metadata.tsv

  dcml-mozart-sonatas:
    repository: https://github.com/DCMLab/mozart_piano_sonatas
    commit: 5337257a5318711e6302cfe85c3f1a6ade3c6271
    digest: e4bee7d1e301481afe1067a438d83af8a46da58a7c0a7258a83d53f7178fa8c3
    paths: ["notes/*.tsv"]
    companions: ["measures/*.tsv", "harmonies/*.tsv"]
    format: dcml
    composer: Mozart
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL, and the annotators named in its metadata.tsv

  dcml-beethoven-sonatas:
    repository: https://github.com/DCMLab/beethoven_piano_sonatas
    commit: ea7181bff88abc8713257234f7ec4033178c57a9
    digest: ab114d75e2ccb6c37fb55fc95eea89a0b3d79312e7c4de9eb47e970e9c6a841d
    paths: ["notes/*.tsv"]
    companions: ["measures/*.tsv", "harmonies/*.tsv"]
    format: dcml
    composer: Beethoven
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL, and the annotators named in its metadata.tsv

  dcml-chopin-mazurkas:
    repository: https://github.com/DCMLab/chopin_mazurkas
    commit: 5931135e614985023b96de2a291c74b7ef90b287
    digest: bcc1b696d75f4dfe169eb1b432dce894ff19ce2c9ce99e10a56c665ab2362171
    paths: ["notes/*.tsv"]
    companions: ["measures/*.tsv", "harmonies/*.tsv"]
    format: dcml
    work: 'op\d+|^BI\d+(?!.*op)'
    composer: Chopin
    licence: CC BY-NC-SA 4.0
    shareable: true
    credit: Digital and Cognitive Musicology Lab, EPFL, and the annotators named in its metadata.tsv
