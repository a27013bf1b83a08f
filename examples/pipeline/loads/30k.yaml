# The instances that the paper's table gives for 30K simultaneous requests.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceApplication
metadata: {name: mail}
spec:
  targets:
    message-receiver: 1
    message-parser: 1
    header-analyser: 1
    link-analyser: 1
    text-analyser: 2
    sentiment-analyser: 4
    attachments-manager: 2
    virus-scanner: 4
    image-analyser: 2
    nsfw-detector: 4
    image-recognizer: 4
    message-analyser: 2
