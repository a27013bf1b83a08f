# Uses every part of a type that enters its revision.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: web}
spec:
  provides:
  - {interface: web, port: 443, targetPort: https, appProtocol: kubernetes.io/h2c, throughput: 100.5}
  requires:
  - {interface: api, strength: Weak, min: 2, binding: Direct, prefer: Most, env: API_ADDR, callsPerRequest: 1.5}
  - {interface: mail, external: {port: 25}, env: MAIL_ADDR}
  drainSeconds: 20
  template:
    metadata:
      labels: {app: web}
      annotations: {prometheus.io/scrape: "true"}
    spec:
      serviceAccountName: web
      securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
      tolerations: [{key: spot, operator: Exists}]
      topologySpreadConstraints:
      - {maxSkew: 1, topologyKey: topology.kubernetes.io/zone, whenUnsatisfiable: DoNotSchedule, labelSelector: {matchLabels: {app: web}}}
      initContainers:
      - {name: proxy, image: "envoy:1", restartPolicy: Always, resources: {requests: {cpu: 50m, memory: 64Mi}}}
      containers:
      - name: main
        image: "web:1"
        args: [--greeting, "grüß \"dich\""]
        ports: [{name: https, containerPort: 8443}]
        env:
        - {name: EMPTY, value: ""}
        - {name: POD, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
        readinessProbe: {httpGet: {path: /ready, port: 8443}, periodSeconds: 2}
        resources:
          requests: {cpu: "0.5", memory: 256Mi}
          limits: {memory: 1Gi}
        volumeMounts: [{name: scratch, mountPath: /tmp}]
      volumes:
      - {name: scratch, emptyDir: {}}
      - {name: keys, secret: {secretName: keys, defaultMode: 0440}}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: api}
spec:
  provides: [{interface: api, port: 8080, capacity: 4, throughput: 200}]
  requires: [{interface: sql, env: SQL_ADDR}, {interface: stats}]
  maxInstances: 9
  placement: {maxPerNode: 2, awayFrom: [db]}
  template:
    spec:
      containers: [{name: main, image: "api:1", resources: {limits: {cpu: 1, memory: 1G}}}]
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: db}
spec:
  provides: [{interface: sql, port: 5432, capacity: 10}]
  conflicts: [sql]
  placement: {dedicated: true, movable: false}
  template:
    spec:
      containers: [{name: main, image: "db:1", resources: {requests: {cpu: 1500m, memory: 2Gi}}}]
      volumes: [{name: data, persistentVolumeClaim: {claimName: data}}]
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: stats}
spec:
  provides: [{interface: stats, port: 8125, protocol: UDP}]
  replicas: 1
  template:
    spec:
      containers: [{name: main, image: "stats:1"}]
---
apiVersion: v1
kind: LimitRange
metadata: {name: defaults}
spec:
  limits: [{type: Container, defaultRequest: {cpu: 100m, memory: 128Mi}}]
---
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata: {name: general}
spec:
  nodeSelector: {node.kubernetes.io/instance-type: general}
  cost: 0.096
  allocatable: {cpu: 1930m, memory: 7Gi, pods: 29}
  maxNodes: 10
  zones: [east, west]
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceApplication
metadata: {name: shop}
spec:
  targets: {web: 2}
  nodePools: [general]
  loads: [{interface: web, rate: 250, prometheus: {query: "sum(rate(requests_total[1m]))"}}]
  scaling: {headroomPercent: 10, scaleDownDelay: 2m}
  moves: {minSavingsPercent: 5}
  approval: Manual
  solver: {timeLimit: 30s}
