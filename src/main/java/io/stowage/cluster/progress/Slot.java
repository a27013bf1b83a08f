package io.stowage.cluster.progress;

import io.stowage.model.Binding;

/** One instance's end of an interface: its requirement, or its provision. */
public record Slot(String instance, String iface) {

  public static Slot consumerOf(Binding binding) {
    return new Slot(binding.consumer(), binding.iface());
  }

  public static Slot providerOf(Binding binding) {
    return new Slot(binding.provider(), binding.iface());
  }
}
