# `xre check` runs everything here. Paths are relative to this file.
# The Spring, XHTML and DocBook examples are left out, since they import schemas that are not in the repository.
schemas: [examples/orders/*.xsd]
documents:
  - schema: examples/orders/orders-v1.xsd
    files: [examples/orders/order.xml]
  - schema: examples/gpx/gpx.xre
    files: [examples/gpx/*.gpx]
  - schema: examples/atom/atom.xre
    files: [examples/atom/*.xml]
  - well-formed: true
    files: [examples]
    exclude: [examples/xhtml-presentation, examples/docbook]
programs:
  - examples/orders/migrate.xre
  - examples/atom/to-xhtml.xre
  - examples/junit-merge/merge.xre
  - examples/junit-summary/summary.xre
  - examples/maven-dependency/set-version.xre
  - examples/build-matrix/expand.xre
compat:
  - schema: examples/orders/orders-v2.xsd
    old: examples/orders/orders-v1.xsd
    accept: # migrate.xre deals with these
      - element-removed:order/customer/tel
      - element-removed:order/customer/fax
