# What runs before the plan: one instance of each type.
apiVersion: stowage.io/v1alpha1
kind: DeploymentPlan
spec:
  target:
    nodes:
    - {name: large-1, pool: large}
    - {name: xlarge-1, pool: xlarge}
    instances:
    - {name: receiver-1, type: receiver, node: large-1}
    - {name: analyzer-1, type: analyzer, node: xlarge-1}
    - {name: attachment-analyzer-1, type: attachment-analyzer, node: xlarge-1}
    bindings:
    - {interface: analysis, consumer: receiver-1, provider: analyzer-1}
    - {interface: attachments, consumer: analyzer-1, provider: attachment-analyzer-1}
