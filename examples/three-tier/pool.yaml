# Every Linux node that the cluster has, at one price.
apiVersion: stowage.io/v1alpha1
kind: NodePool
metadata:
  name: standard
spec:
  nodeSelector:
    kubernetes.io/os: linux
  cost: 0.1
