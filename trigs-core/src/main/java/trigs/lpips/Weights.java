package trigs.lpips;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The numbers of one LPIPS network, in PyTorch's order. */
public final class Weights {
    /**
     * One convolution's weights.
     *
     * @param kernel [outputs][inputs][size][size]
     * @param head a weight for each output where LPIPS compares the layer, otherwise empty
     */
    record Layer(Backbone.Conv conv, int inputs, float[] kernel, float[] bias, float[] head) {}

    final Backbone backbone;
    final List<Layer> layers;
    final boolean official;

    Weights(Backbone backbone, List<Layer> layers, boolean official) {
        this.backbone = backbone;
        this.layers = layers;
        this.official = official;
    }

    static Weights read(Backbone backbone, Path featuresFile, Path headsFile, boolean official) {
        return of(backbone, TorchFile.open(featuresFile)::floats, TorchFile.open(headsFile)::floats, official);
    }

    /** Gives a tensor of a state dict in row-major order. */
    interface Tensors {
        float[] floats(String name, int... shape);
    }

    static Weights of(Backbone backbone, Tensors features, Tensors heads, boolean official) {
        List<Layer> layers = new ArrayList<>();
        int inputs = 3;
        int compared = 0;
        for (Backbone.Conv conv : backbone.convs) {
            String name = "features." + conv.name();
            float[] head = conv.compared()
                    ? heads.floats("lin" + compared++ + ".model.1.weight", 1, conv.outputs(), 1, 1)
                    : new float[0];
            layers.add(
                    conv.expands()
                            ? expansion(conv, inputs, features, name, head)
                            : new Layer(
                                    conv,
                                    inputs,
                                    features.floats(name + ".weight", conv.outputs(), inputs, conv.size(), conv.size()),
                                    features.floats(name + ".bias", conv.outputs()),
                                    head));
            inputs = conv.outputs();
        }
        return new Weights(backbone, layers, official);
    }

    /** A Fire module's two branches as one 3x3 layer: the 1x1 branch comes first, and has only the middle tap. */
    private static Layer expansion(Backbone.Conv conv, int inputs, Tensors features, String name, float[] head) {
        int half = conv.outputs() / 2;
        float[] narrow = features.floats(name + "1x1.weight", half, inputs, 1, 1);
        float[] wide = features.floats(name + "3x3.weight", half, inputs, 3, 3);
        float[] kernel = new float[2 * wide.length];
        for (int i = 0; i < narrow.length; i++) {
            kernel[9 * i + 4] = narrow[i];
        }
        System.arraycopy(wide, 0, kernel, wide.length, wide.length);
        float[] bias = Arrays.copyOf(features.floats(name + "1x1.bias", half), 2 * half);
        System.arraycopy(features.floats(name + "3x3.bias", half), 0, bias, half, half);
        return new Layer(conv, inputs, kernel, bias, head);
    }
}
