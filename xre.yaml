# `xre check` runs everything here. Paths are relative to this file.
documents:
  - schema: examples/orders/orders-v1.xsd
    files: [examples/orders/order.xml]
  - schema: examples/gpx/gpx.xre
    files: [examples/gpx/*.gpx]
  - schema: examples/atom/atom.xre
    files: [examples/atom/*.xml]
programs:
  - examples/atom/to-xhtml.xre
