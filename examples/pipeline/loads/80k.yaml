# The instances that the paper's table gives for 80K simultaneous requests.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceApplication
metadata: {name: mail}
spec:
  targets:
    message-receiver: 1
    message-parser: 2
    header-analyser: 2
    link-analyser: 2
    text-analyser: 4
    sentiment-analyser: 8
    attachments-manager: 4
    virus-scanner: 8
    image-analyser: 4
    nsfw-detector: 8
    image-recognizer: 8
    message-analyser: 4
