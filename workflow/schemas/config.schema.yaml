$schema: https://json-schema.org/draft/2020-12/schema
description: The four files of config/, merged. config/README.md explains each key.
type: object
additionalProperties: false
required: [mirrors, headline, further_corpora, further_variants, noise_seeds, tempi, resampling, corpora, algorithms, sweeps]
properties:
  mirrors: {$ref: "#/$defs/strings"}
  headline: {$ref: "#/$defs/strings"}
  further_corpora: {$ref: "#/$defs/strings"}
  further_variants:
    type: array
    uniqueItems: true
    minItems: 1
    items: {type: string, pattern: '^(clean|noisy-\d+|tempo-\d+(\.\d+)?)$'}
  noise_seeds: {type: array, uniqueItems: true, items: {type: integer, minimum: 0}}
  tempi: {type: array, uniqueItems: true, items: {type: number, minimum: 0.01, maximum: 100}}
  folds: {type: integer, minimum: 2}
  song_analyses: {$ref: "#/properties/corpora/additionalProperties"}
  resampling:
    type: object
    additionalProperties: false
    required: [draws, seed]
    properties:
      draws: {type: integer, minimum: 100}
      seed: {type: integer, minimum: 0}

  corpora:
    type: object
    required: [meredith, music21]
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      dependentRequired: {repository: [commit, digest], companions: [paths], editions: [paths]}
      properties:
        repository: {type: string}
        commit: {type: string, pattern: "^[0-9a-f]{40}$"}
        digest: {type: string}
        mirror_folder: {type: string}
        folder: {type: string}
        package: {type: string}
        paths: {type: array, items: {$ref: "#/$defs/glob"}}
        companions: {type: array, items: {$ref: "#/$defs/glob"}}
        editions:
          type: object
          additionalProperties: false
          properties: {noisy: {$ref: "#/$defs/glob"}, tatum: {$ref: "#/$defs/glob"}}
        exclude: {type: object, additionalProperties: {type: string}}
        format: {type: string}
        time_unit: {enum: [ms, s, quarters]}
        drop_unisons: {type: boolean}
        composer: {type: [string, object], additionalProperties: {type: string}}
        licence: {type: string}
        credit: {type: string}
        modified_truth: {type: object, additionalProperties: {type: integer, minimum: 1}}
        shareable: {type: boolean}
        split: {type: string}
        work: {anyOf: [{type: string, minLength: 1}, {const: false}]}

  algorithms:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      description: Other keys are checked in pitchspell/study/planning/keys.py, since a function may take any.
      type: [object, "null"]
      properties:
        preset: {type: string}
        function: {type: string, pattern: '^[\w.]+:\w+$'}
        command: {type: string}
        rule: {type: string}
        predictions: {description: "A path, unless it is a parameter of a function."}
        mean_of: {$ref: "#/$defs/strings", minItems: 2}
        variants:
          type: array
          uniqueItems: true
          minItems: 1
          items: {type: string, pattern: '^(clean|noisy|tatum|noisy-\d+|tempo-\d+(\.\d+)?)$'}
        counting: {enum: [shifts, strict, melisma]}
        headline: {type: boolean}
        seconds: {type: number, minimum: 0}

  sweeps:
    type: object
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [grid]
      properties:
        preset: {type: string}
        entry: {type: string}
        corpus: {type: string}
        sample: {type: integer, minimum: 1}
        batches: {type: integer, minimum: 1}
        grid:
          type: [object, array]
          minProperties: 1
          additionalProperties: {$ref: "#/$defs/axis"}
          minItems: 1
          items: {type: object, minProperties: 1, additionalProperties: {$ref: "#/$defs/axis"}}

$defs:
  name: {type: string, pattern: '^[A-Za-z0-9][A-Za-z0-9_.-]*$'}
  strings: {type: array, uniqueItems: true, items: {type: string}}
  glob:
    description: A pattern below the corpus's folder.
    type: string
    pattern: '^(?!/)(?!(.*/)?\.\.(/|$)).*[^./]'
  axis:
    type: [array, object]
    minItems: 1
    additionalProperties: false
    required: [from, to]
    properties: {from: {type: integer}, to: {type: integer}}
