package io.stowage.model;

/**
 * One thing wrong with the input.
 *
 * @param kind the kind of the object at fault
 * @param field a path such as spec.requires[0].min; empty for the whole object
 * @param message gives the value and the remedy
 */
public record Fault(String kind, String name, String field, String message) {
  public static Fault ofType(String name, String field, String message) {
    return new Fault("MicroserviceType", name, field, message);
  }

  public static Fault ofPool(String name, String field, String message) {
    return new Fault("NodePool", name, field, message);
  }

  public static Fault ofApplication(String name, String field, String message) {
    return new Fault("MicroserviceApplication", name, field, message);
  }

  @Override
  public String toString() {
    return kind + " " + name + ": " + (field.isEmpty() ? "" : field + ": ") + message;
  }
}
