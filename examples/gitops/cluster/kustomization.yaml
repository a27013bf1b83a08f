# What the platform team owns. NodePools are cluster-scoped, so they stay out of the overlays.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - pools.yaml
