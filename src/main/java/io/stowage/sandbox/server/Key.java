package io.stowage.sandbox.server;

import io.fabric8.kubernetes.api.model.HasMetadata;
import java.util.Objects;

/**
 * Where an object is stored. An empty namespace or name stands for none, and in a query for any.
 *
 * @param resource the plural and the group, as in {@code deployments.apps}
 */
public record Key(String resource, String namespace, String name) {
  /** The key under which the object is stored. */
  public static Key of(HasMetadata object) {
    return new Key(
        resourceOf(object.getClass()),
        Objects.requireNonNullElse(object.getMetadata().getNamespace(), ""),
        object.getMetadata().getName());
  }

  static String resourceOf(Class<? extends HasMetadata> kind) {
    return HasMetadata.getFullResourceName(kind);
  }

  Key named(String other) {
    return new Key(resource, namespace, other);
  }

  boolean covers(Key other) {
    return resource.equals(other.resource)
        && (namespace.isEmpty() || namespace.equals(other.namespace))
        && (name.isEmpty() || name.equals(other.name));
  }

  @Override
  public String toString() {
    return resource + " \"" + name + "\"";
  }
}
