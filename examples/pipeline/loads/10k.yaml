# The instances that the paper's table gives for 10K simultaneous requests.
apiVersion: stowage.io/v1alpha1
kind: MicroserviceApplication
metadata: {name: mail}
spec:
  targets:
    message-receiver: 1
    message-parser: 1
    header-analyser: 1
    link-analyser: 1
    text-analyser: 1
    sentiment-analyser: 1
    attachments-manager: 1
    virus-scanner: 1
    image-analyser: 1
    nsfw-detector: 1
    image-recognizer: 1
    message-analyser: 1
