# `xre check` runs everything here. Paths are relative to this file.
documents:
  - schema: examples/orders/orders-v1.xsd
    files: [examples/orders/order.xml]
