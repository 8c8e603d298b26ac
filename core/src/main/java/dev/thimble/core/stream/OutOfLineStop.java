package dev.thimble.core.stream;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.UndeclaredThrowableException;
import org.jspecify.annotations.Nullable;

/**
 * Calls a sampler's rare path in a way that the JIT compiler does not inline.
 *
 * <p>HotSpot inlines a call that has run some hundreds of times, however rare it is. The rare path
 * then crowds the caller's loop, and every ignored event pays for it. Java has no public hint
 * against inlining, but a method handle in an instance field is opaque to the compiler.
 */
final class OutOfLineStop {
  // The JVM links a handle at its first call and specialises it at its 128th; both allocate.
  private static final int WARM_UP_CALLS = 130;

  private final MethodHandle handle;

  OutOfLineStop() {
    MethodType type =
        MethodType.methodType(void.class, Sampler.class, boolean.class, long.class, Slots.class);
    try {
      handle = MethodHandles.lookup().findStatic(OutOfLineStop.class, "stop", type);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("the rare path of a sampler is missing", e);
    }
    for (int call = 0; call < WARM_UP_CALLS; call++) {
      call(null, false, 0, Slots.NONE);
    }
  }

  /**
   * Lets the sampler decide on the next event, with or without a weight. Does nothing without a
   * sampler.
   */
  void call(@Nullable Sampler sampler, boolean weighted, long weight, Slots slots) {
    try {
      handle.invokeExact(sampler, weighted, weight, slots);
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new UndeclaredThrowableException(e);
    }
  }

  static void stop(@Nullable Sampler sampler, boolean weighted, long weight, Slots slots) {
    if (sampler == null) {
      return;
    }
    if (weighted) {
      sampler.decideWeighted(weight, slots);
    } else {
      sampler.decide(sampler.admit(), slots);
    }
  }
}
