# List this folder under `components` in the kustomization that installs Argo CD.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: argocd-cm
    behavior: merge
    options: {disableNameSuffixHash: true}
    files:
      - resource.customizations.health.stowage.io_DeploymentPlan=health.lua
      - resource.customizations.health.stowage.io_MicroserviceApplication=health.lua
      - resource.customizations.health.stowage.io_MicroserviceType=health.lua
      - resource.customizations.health.stowage.io_NodePool=health.lua
