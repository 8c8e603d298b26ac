package dev.thimble.sim.audit;

import dev.thimble.agent.query.Query;
import dev.thimble.agent.window.series.SeriesListener;
import dev.thimble.agent.window.spec.SampleSpec;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.openjdk.jol.datamodel.Model32;
import org.openjdk.jol.info.ClassData;
import org.openjdk.jol.layouters.HotSpotLayouter;
import org.openjdk.jol.layouters.Layouter;
import org.openjdk.jol.util.ObjectUtils;
import org.openjdk.jol.vm.VM;

/**
 * The size of the live objects that a structure holds, by JOL.
 *
 * @param heapBytes on this JVM
 * @param heapBytes32 as HotSpot lays them out on a 32-bit JVM
 * @param fieldBits in their primitive fields and arrays alone
 */
public record ObjectGraph(long heapBytes, long heapBytes32, long fieldBits) {
  static final ObjectGraph NOTHING = new ObjectGraph(0, 0, 0);

  // Names and settings: any number of structures can point to the same ones.
  private static final List<Class<?>> COMMON =
      List.of(
          Enum.class,
          String.class,
          Class.class,
          SampleSpec.class,
          Query.class,
          SeriesListener.class);
  private static final Layouter THIRTY_TWO_BITS = new HotSpotLayouter(new Model32(), 17);

  static {
    startJol();
  }

  /** Leaves out what {@code shared} reaches, and names and settings. */
  static ObjectGraph of(Object root, Object... shared) {
    Set<Object> met = Collections.newSetFromMap(new IdentityHashMap<>());
    for (Object other : shared) {
      walk(other, met);
    }
    return walk(root, met);
  }

  /** This and so many of the other. */
  ObjectGraph plus(long times, ObjectGraph other) {
    return new ObjectGraph(
        heapBytes + times * other.heapBytes,
        heapBytes32 + times * other.heapBytes32,
        fieldBits + times * other.fieldBits);
  }

  private static ObjectGraph walk(Object root, Set<Object> met) {
    long bytes = 0;
    long bytes32 = 0;
    long bits = 0;
    Deque<Object> open = new ArrayDeque<>(List.of(root));
    while (!open.isEmpty()) {
      Object object = open.pop();
      if (COMMON.stream().noneMatch(type -> type.isInstance(object)) && met.add(object)) {
        bytes += VM.current().sizeOf(object);
        bytes32 += THIRTY_TWO_BITS.layout(ClassData.parseInstance(object)).instanceSize();
        bits += object.getClass().isArray() ? visitArray(object, open) : visitFields(object, open);
      }
    }
    return new ObjectGraph(bytes, bytes32, bits);
  }

  private static long visitArray(Object array, Deque<Object> open) {
    if (array instanceof Object[] elements) {
      Arrays.stream(elements).filter(Objects::nonNull).forEach(open::push);
      return 0;
    }
    return Array.getLength(array) * bitsOf(array.getClass().getComponentType());
  }

  private static long visitFields(Object object, Deque<Object> open) {
    long bits = 0;
    for (Class<?> type = object.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers())) {
          continue;
        }
        if (field.getType().isPrimitive()) {
          bits += bitsOf(field.getType());
        } else {
          Stream.ofNullable(ObjectUtils.value(object, field)).forEach(open::push);
        }
      }
    }
    return bits;
  }

  private static long bitsOf(Class<?> primitive) {
    return VM.current().sizeOfField(primitive.getName()) * Byte.SIZE;
  }

  // JOL would attach to the JVM for addresses, which sizes do not need, and say so on stdout.
  private static void startJol() {
    for (String key :
        List.of(
            "skipDynamicAttach", "skipHotspotSAAttach", "skipInstallAttach", "magicFieldOffset")) {
      System.setProperty("jol." + key, "true");
    }
    PrintStream out = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream(), false, StandardCharsets.UTF_8));
    try {
      VM.current();
    } finally {
      System.setOut(out);
    }
  }
}
