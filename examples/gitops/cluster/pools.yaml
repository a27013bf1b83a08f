apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata:
  name: small
spec:
  nodeSelector: {example.com/size: small}
  cost: 0.1
  allocatable: {cpu: 2, memory: 4Gi}
---
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata:
  name: large
spec:
  nodeSelector: {example.com/size: large}
  cost: 0.35
  allocatable: {cpu: 8, memory: 16Gi}
