apiVersion: stowage.io/v1alpha1
kind: DeploymentPlan
metadata:
  name: shop
  namespace: default
spec:
  application: shop
  cost: 0.384
  previousCost: 0
  lowerBound: 0.384
  optimal: true
  disruptive: false
  approved: false
  target:
    nodes:
      - {name: general-1, pool: general, zone: east}
      - {name: general-2, pool: general, zone: west}
      - {name: general-3, pool: general, zone: west}
      - {name: general-4, pool: general, zone: west}
    instances:
      - {name: api-1, type: api, node: general-1, revision: d1a52e01f0}
      - {name: stats-1, type: stats, node: general-1, revision: d45d85ceaa}
      - {name: web-1, type: web, node: general-1, revision: "871131e1e7"}
      - {name: db-1, type: db, node: general-2, revision: "23ecab84d8"}
      - {name: api-2, type: api, node: general-3, revision: d1a52e01f0}
      - {name: web-2, type: web, node: general-3, revision: "871131e1e7"}
      - {name: api-3, type: api, node: general-4, revision: d1a52e01f0}
      - {name: web-3, type: web, node: general-4, revision: "871131e1e7"}
    bindings:
      - {interface: api, consumer: web-1, provider: api-1}
      - {interface: api, consumer: web-1, provider: api-2}
      - {interface: api, consumer: web-1, provider: api-3}
      - {interface: api, consumer: web-2, provider: api-1}
      - {interface: api, consumer: web-2, provider: api-2}
      - {interface: api, consumer: web-2, provider: api-3}
      - {interface: api, consumer: web-3, provider: api-1}
      - {interface: api, consumer: web-3, provider: api-2}
      - {interface: api, consumer: web-3, provider: api-3}
      - {interface: sql, consumer: api-1, provider: db-1}
      - {interface: sql, consumer: api-2, provider: db-1}
      - {interface: sql, consumer: api-3, provider: db-1}
    types:
      - {name: api, revision: d1a52e01f0, size: {cpu: 1000, memory: 1000000000, pods: 1}, provides: [{interface: api, capacity: 4, throughput: 200}], requires: [{interface: sql, strong: true, direct: true, min: 1}, {interface: stats, strong: true, direct: false, min: 1}]}
      - {name: db, revision: "23ecab84d8", size: {cpu: 1500, memory: 2147483648, pods: 1}, provides: [{interface: sql, capacity: 10}], conflicts: [sql], claims: [data]}
      - {name: stats, revision: d45d85ceaa, size: {cpu: 100, memory: 134217728, pods: 1}, provides: [{interface: stats}]}
      - {name: web, revision: "871131e1e7", size: {cpu: 550, memory: 335544320, pods: 1}, provides: [{interface: web, throughput: 100.5}], requires: [{interface: api, strong: false, direct: true, min: 2}]}
  steps:
    - {wave: 1, action: new, instance: stats-1, type: stats, node: general-1, pool: general, zone: east}
    - {wave: 1, action: new, instance: web-1, type: web, node: general-1, pool: general, zone: east}
    - {wave: 1, action: new, instance: db-1, type: db, node: general-2, pool: general, zone: west}
    - {wave: 1, action: new, instance: web-2, type: web, node: general-3, pool: general, zone: west}
    - {wave: 1, action: new, instance: web-3, type: web, node: general-4, pool: general, zone: west}
    - {wave: 2, action: new, instance: api-1, type: api, node: general-1, pool: general, zone: east, bindings: [{interface: sql, provider: db-1}]}
    - {wave: 2, action: new, instance: api-2, type: api, node: general-3, pool: general, zone: west, bindings: [{interface: sql, provider: db-1}]}
    - {wave: 2, action: new, instance: api-3, type: api, node: general-4, pool: general, zone: west, bindings: [{interface: sql, provider: db-1}]}
    - {wave: 3, action: bind, interface: api, consumer: web-1, provider: api-1}
    - {wave: 3, action: bind, interface: api, consumer: web-2, provider: api-1}
    - {wave: 3, action: bind, interface: api, consumer: web-3, provider: api-1}
    - {wave: 3, action: bind, interface: api, consumer: web-1, provider: api-2}
    - {wave: 3, action: bind, interface: api, consumer: web-2, provider: api-2}
    - {wave: 3, action: bind, interface: api, consumer: web-3, provider: api-2}
    - {wave: 3, action: bind, interface: api, consumer: web-1, provider: api-3}
    - {wave: 3, action: bind, interface: api, consumer: web-2, provider: api-3}
    - {wave: 3, action: bind, interface: api, consumer: web-3, provider: api-3}
  counts:
    - {type: api, instances: 3, load: 375, capacity: 600, carries: [api], reason: "its load, at 200/s each with 10% headroom"}
    - {type: db, instances: 1, load: 375, carries: [sql], reason: "it has load, and no limit of throughput"}
    - {type: stats, instances: 1, load: 375, carries: [stats], reason: "it has load, and no limit of throughput"}
    - {type: web, instances: 3, load: 250, capacity: 301.5, carries: [web], reason: "its load, at 100.5/s each with 10% headroom"}
  withheldSaving: 0
  warnings: []
