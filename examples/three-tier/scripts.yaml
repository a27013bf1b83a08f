# The program of all three tiers. It answers with its greeting, followed by its upstream's answer.
# It never retries, so a request that is lost anywhere fails.
apiVersion: v1
kind: ConfigMap
metadata:
  name: scripts
data:
  serve: |
    mkdir -p /tmp/www/cgi-bin
    echo ready > /tmp/www/index.html
    cp /scripts/answer /tmp/www/cgi-bin/answer
    chmod +x /tmp/www/cgi-bin/answer
    trap exit TERM
    httpd -f -p 8080 -h /tmp/www &
    wait
  answer: |
    #!/bin/sh
    if [ -z "$UPSTREAM" ] || rest=$(wget -q -O - "http://$UPSTREAM/cgi-bin/answer" 2>&1); then
      printf 'Content-Type: text/plain\r\n\r\n%s\n' "$GREETING${rest:+ $rest}"
    else
      printf 'Status: 502 Bad Gateway\r\n\r\n'
      echo "$(date +%T) $UPSTREAM: $rest" >&2
    fi
