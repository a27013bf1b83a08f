apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../crds
  - namespace.yaml
  - operator.yaml
# Build the Dockerfile, push it, and name it here or in an overlay.
images:
  - name: stowage
    newName: stowage
