algorithms:
  network:
    function: "examples.network.speller:spell"
    train: "examples.network.speller:train"
    conda: examples/network/environment.yml
    train_on: [beethoven-piano-sonatas]
    seeds: [1, 2, 3]
    corpora: [mozart-piano-sonatas, chopin-mazurkas]
    headline: true
    label: a small recurrent network
