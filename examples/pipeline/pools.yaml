# The paper's three EC2 node types, at its prices.
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata: {name: c4-large}
spec:
  nodeSelector: {node.kubernetes.io/instance-type: c4-large}
  cost: 119
  allocatable: {cpu: '2', memory: 3840Mi}
  maxNodes: 100
---
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata: {name: c4-xlarge}
spec:
  nodeSelector: {node.kubernetes.io/instance-type: c4-xlarge}
  cost: 237
  allocatable: {cpu: '4', memory: 7680Mi}
  maxNodes: 100
---
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata: {name: c4-2xlarge}
spec:
  nodeSelector: {node.kubernetes.io/instance-type: c4-2xlarge}
  cost: 476
  allocatable: {cpu: '8', memory: 15Gi}
  maxNodes: 100
