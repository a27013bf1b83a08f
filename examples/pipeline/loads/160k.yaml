# The instances that the paper's table gives for 160K simultaneous requests.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceApplication
metadata: {name: mail}
spec:
  targets:
    message-receiver: 1
    message-parser: 2
    header-analyser: 2
    link-analyser: 2
    text-analyser: 6
    sentiment-analyser: 14
    attachments-manager: 6
    virus-scanner: 14
    image-analyser: 6
    nsfw-detector: 14
    image-recognizer: 14
    message-analyser: 6
