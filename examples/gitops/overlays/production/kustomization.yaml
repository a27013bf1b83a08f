apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: production
resources:
  - ../../base
patches:
  - patch: |
      apiVersion: stowage.io/v1alpha1
      kind: MicroserviceApplication
      metadata:
        name: shop
      spec:
        loads:
          - {interface: storefront, rate: 1000}
