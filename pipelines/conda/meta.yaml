# Builds the checkout that holds this recipe:
#   DAWGMA_VERSION=1.0.0 DAWGMA_COMMIT=$(git rev-parse HEAD) conda build -c conda-forge pipelines/conda
package:
  name: dawgma
  version: "{{ environ.get('DAWGMA_VERSION', '0.0.0') }}"

source:
  path: ../..

build:
  number: 0
  script:
    - >-
      CGO_ENABLED=0 go build -trimpath -modcacherw -o "$PREFIX/bin/dawgma"
      -ldflags "-s -w -X github.com/dawgma/dawgma/internal/cli.version=$PKG_VERSION
      -X github.com/dawgma/dawgma/internal/cli.commit={{ environ.get('DAWGMA_COMMIT', '') }}" .
    - .ci/licences licences

requirements:
  build:
    - go-nocgo >=1.26

test:
  source_files:
    - testdata/bee
  commands:
    - dawgma --version | grep -F "$PKG_VERSION"
    - dawgma index -o bee.db --manifest testdata/bee/refs.tsv
    - dawgma classify -x bee.db testdata/bee/reads.fq.gz --report report.txt -o /dev/null
    - grep -w root report.txt

about:
  summary: Classify DNA reads by their exact matches in a pangenome
  license: MIT
  license_file:
    - LICENSE
    - licences/
