# From Bravetti, Giallorenzo, Mauro, Talevi and Zavattaro, "Optimal and Automated Deployment for
# Microservices" (FASE 2019). Its first figure: a receiver needs three analyzers, and an attachment
# analyzer accepts two. The arities and prices are the paper's; it does not give every size.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: receiver}
spec:
  requires:
  - {interface: analysis, strength: Weak, min: 3, binding: Direct, env: ANALYSIS_ADDR}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 4Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: analyzer}
spec:
  provides:
  - {interface: analysis}
  requires:
  - {interface: attachments, env: ATTACHMENTS_ADDR}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 3Gi}
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceType
metadata: {name: attachment-analyzer}
spec:
  provides:
  - {interface: attachments, capacity: 2}
  template:
    spec:
      containers:
      - name: main
        image: registry.k8s.io/pause:3.10
        resources:
          requests: {cpu: '2', memory: 2Gi}
---
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata: {name: large}
spec:
  nodeSelector: {node.kubernetes.io/instance-type: large}
  cost: 100
  allocatable: {cpu: '2', memory: 4Gi}
  maxNodes: 2
---
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata: {name: xlarge}
spec:
  nodeSelector: {node.kubernetes.io/instance-type: xlarge}
  cost: 199
  allocatable: {cpu: '4', memory: 8Gi}
  maxNodes: 2
---
apiVersion: stowage.io/v1alpha1
kind: MicroserviceApplication
metadata: {name: mail}
spec:
  targets: {receiver: 1}
