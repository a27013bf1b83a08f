package io.stowage.benchmark;

import io.fabric8.kubernetes.client.KubernetesClient;

/** The writes that the API server has counted. */
final class ApiWrites {
  private static final String WRITES =
      "apiserver_request_total\\{.*resource=\"(?!leases|endpoints\")[a-z]+\".*verb=\"(POST|PUT|PATCH|APPLY|DELETE)\".*";

  private static final String STATUS_WRITES =
      "apiserver_request_total\\{.*resource=\"microserviceapplications\".*subresource=\"status\".*";

  private ApiWrites() {}

  /** From anyone, but for its own upkeep and leases. */
  static long all(KubernetesClient client) {
    return requests(client, WRITES);
  }

  static long ofStatus(KubernetesClient client) {
    return requests(client, STATUS_WRITES);
  }

  private static long requests(KubernetesClient client, String series) {
    return client
        .raw("/metrics")
        .lines()
        .filter(line -> line.matches(series))
        .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
        .sum();
  }
}
