package trigs.lpips;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Weights from a hash, the same that made the reference values. */
public final class FormulaWeights {
    private FormulaWeights() {}

    private static double noise(int index, int seed) {
        int hash = index + 1000003 * seed;
        hash = (hash ^ (hash >>> 16)) * 0x45d9f3b;
        hash = (hash ^ (hash >>> 16)) * 0x45d9f3b;
        return Integer.toUnsignedLong(hash ^ (hash >>> 16)) / 0x1p31 - 1;
    }

    private static float[] floats(int count, IntToDoubleFunction value) {
        float[] values = new float[count];
        for (int i = 0; i < count; i++) {
            values[i] = (float) value.applyAsDouble(i);
        }
        return values;
    }

    /** The heads come from {@code headsFile} if there is one. */
    static Weights of(Backbone backbone, @Nullable Path headsFile) {
        // Tensors are asked for layer by layer, a weight and then its bias; a Fire module's two weights come first.
        int[] features = {0};
        int[] heads = {0};
        return Weights.of(
                backbone,
                (name, shape) -> {
                    int seed = features[0]++;
                    int fanIn = Arrays.stream(shape).skip(1).reduce(1, Math::multiplyExact);
                    double scale = name.endsWith("bias") ? 0.1 : Math.sqrt(6.0 / fanIn);
                    return floats(shape[0] * fanIn, i -> noise(i, seed) * scale);
                },
                (name, shape) -> {
                    int seed = 100 + heads[0]++;
                    return headsFile == null
                            ? floats(shape[1], i -> Math.abs(noise(i, seed)))
                            : TorchFile.open(headsFile).floats(name, shape);
                },
                false);
    }

    /** Writes a stand-in for AlexNet and its heads under the official names. */
    public static void writeAlexNet(Path folder) throws IOException {
        LegacyTorchWriter features = new LegacyTorchWriter();
        LegacyTorchWriter heads = new LegacyTorchWriter();
        int compared = 0;
        for (Weights.Layer layer : of(Backbone.ALEX, null).layers) {
            Backbone.Conv conv = layer.conv();
            features.add(
                    "features." + conv.name() + ".weight",
                    layer.kernel(),
                    conv.outputs(),
                    layer.inputs(),
                    conv.size(),
                    conv.size());
            features.add("features." + conv.name() + ".bias", layer.bias(), conv.outputs());
            heads.add("lin" + compared++ + ".model.1.weight", layer.head(), 1, conv.outputs(), 1, 1);
        }
        Files.createDirectories(folder);
        features.write(folder.resolve(Backbone.ALEX.features().name()));
        heads.write(folder.resolve(Backbone.ALEX.heads().name()));
    }
}
