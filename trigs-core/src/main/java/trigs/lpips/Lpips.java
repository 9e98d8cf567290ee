package trigs.lpips;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import trigs.backend.Backend;
import trigs.backend.Convolver;
import trigs.io.Reporter;
import trigs.math.Workers;
import trigs.metrics.Pair;

/**
 * LPIPS v0.1 (Zhang et al., 2018). A first layer of stride s is run as one of stride 1 over blocks of s x s pixels,
 * so that every layer is the same kind of product.
 */
public final class Lpips implements AutoCloseable {
    private static final float[] SHIFT = {-0.030f, -0.088f, -0.188f};
    private static final float[] SCALE = {0.458f, 0.448f, 0.450f};

    /** The rough size of one layer's band in floats. That is enough to keep a device busy, whatever the picture's size. */
    private static final int BAND_FLOATS = 1 << 20;

    private final Weights weights;
    private final boolean unitInput;
    private final Convolver convolver;
    private final Workers workers;
    private final int bandFloats;
    private final List<Convolver.Filter> filters = new ArrayList<>();
    private @Nullable Network network;

    /** With {@code unitInput} pictures enter from 0 to 1, as in several papers, and not from -1 to 1. */
    public Lpips(Weights weights, boolean unitInput, Backend backend, Reporter reporter) {
        this(
                weights,
                unitInput,
                backend.convolver(reporter).orElseGet(() -> new CpuConvolver(backend.workers())),
                backend.workers(),
                BAND_FLOATS);
    }

    Lpips(Weights weights, boolean unitInput, Convolver convolver, Workers workers, int bandFloats) {
        this.weights = weights;
        this.unitInput = unitInput;
        this.convolver = convolver;
        this.workers = workers;
        this.bandFloats = bandFloats;
        for (Weights.Layer layer : weights.layers) {
            Backbone.Conv conv = layer.conv();
            int size = sizeInBlocks(conv);
            filters.add(convolver.load(
                    byTap(layer),
                    size * size,
                    paddedInputs(layer) * conv.stride() * conv.stride(),
                    paddedOutputs(layer)));
        }
    }

    /** Whether both files of weights have the published SHA-256. */
    public boolean isOfficial() {
        return weights.official;
    }

    /** A column heading that tells this variant from the others. */
    public String heading() {
        return (isOfficial() ? "LPIPS-" : "unofficial-") + weights.backbone.label() + (unitInput ? "-01" : "");
    }

    public String definition() {
        String variant = weights.backbone.title() + ", input in " + (unitInput ? "[0, 1]" : "[-1, 1]");
        return isOfficial()
                ? "v0.1, " + variant + ", official weights"
                : "NOT comparable with published LPIPS: its formula (" + variant
                        + ") with weights that are not the official ones";
    }

    /** The LPIPS distance, or NaN for a picture too small to reach the network's last layer. */
    public double distance(Pair pair) {
        if (Math.min(pair.width(), pair.height()) < weights.backbone.smallestSide) {
            return Double.NaN;
        }
        if (network == null || network.width != pair.width() || network.height != pair.height()) {
            network = new Network(pair.width(), pair.height());
        }
        return network.run(pair);
    }

    @Override
    public void close() {
        convolver.close();
    }

    private static int sizeInBlocks(Backbone.Conv conv) {
        return (conv.size() + conv.stride() - 1) / conv.stride();
    }

    /** A convolver needs a multiple of 32 outputs. The extra ones are zero, and the next layer gives them no weight. */
    private static int paddedOutputs(Weights.Layer layer) {
        return (layer.conv().outputs() + 31) & -32;
    }

    private static int paddedInputs(Weights.Layer layer) {
        return layer.inputs() == 3 ? 3 : (layer.inputs() + 31) & -32;
    }

    /** Reorders a kernel from PyTorch's order to [tap][pixel of the block][input][output]. */
    private static float[] byTap(Weights.Layer layer) {
        Backbone.Conv conv = layer.conv();
        int block = conv.stride();
        int size = sizeInBlocks(conv);
        int area = conv.size() * conv.size();
        int inputs = paddedInputs(layer);
        int outputs = paddedOutputs(layer);
        float[] arranged = new float[size * size * block * block * inputs * outputs];
        for (int y = 0; y < conv.size(); y++) {
            for (int x = 0; x < conv.size(); x++) {
                int tap = y / block * size + x / block;
                int to = ((tap * block + y % block) * block + x % block) * inputs * outputs;
                for (int input = 0; input < layer.inputs(); input++) {
                    for (int output = 0; output < conv.outputs(); output++) {
                        arranged[to + input * outputs + output] =
                                layer.kernel()[(output * layer.inputs() + input) * area + y * conv.size() + x];
                    }
                }
            }
        }
        return arranged;
    }

    /** The layers and their buffers for one size of picture. */
    private final class Network {
        final int width;
        final int height;

        private final Backbone.Conv entry = weights.layers.get(0).conv();
        private final SlidingWindow.Shape blocks;
        private final Band input;
        private final List<SlidingWindow> layers = new ArrayList<>();
        private final List<Head> heads = new ArrayList<>();

        Network(int width, int height) {
            this.width = width;
            this.height = height;
            blocks = new SlidingWindow.Shape(
                    blocksAcross(width), blocksAcross(height), 3 * entry.stride() * entry.stride());
            SlidingWindow.Shape shape = blocks;
            for (Weights.Layer layer : weights.layers) {
                shape = add(layer, shape);
            }
            input = new Band(layers.get(0).bandRows, blocks.width(), blocks.channels());
        }

        /** The number of blocks along a side of the picture, including the first layer's padding. */
        private int blocksAcross(int pixels) {
            return (pixels + 2 * entry.padding() - entry.size()) / entry.stride() + sizeInBlocks(entry);
        }

        private SlidingWindow.Shape add(Weights.Layer layer, SlidingWindow.Shape shape) {
            Backbone.Conv conv = layer.conv();
            int bandRows = bandFloats / (2 * shape.width() * Math.max(shape.channels(), conv.outputs()));
            Convolver.Filter filter = filters.get(weights.layers.indexOf(layer));
            Convolution convolution = new Convolution(
                    shape,
                    sizeInBlocks(conv),
                    layers.isEmpty() ? 0 : conv.padding(),
                    filter,
                    Arrays.copyOf(layer.bias(), paddedOutputs(layer)),
                    bandRows,
                    workers);
            append(convolution);
            SlidingWindow.Shape output =
                    new SlidingWindow.Shape(convolution.outputWidth, convolution.outputHeight, paddedOutputs(layer));
            if (conv.compared()) {
                Head head = new Head(output, layer.head(), workers);
                heads.add(head);
                convolution.feed(head);
            }
            if (!conv.pooled()) {
                return output;
            }
            MaxPool pool = new MaxPool(
                    output, weights.backbone.poolSize, weights.backbone.poolsPastEdge(), bandRows / 2, workers);
            append(pool);
            return new SlidingWindow.Shape(pool.outputWidth, pool.outputHeight, conv.outputs());
        }

        private void append(SlidingWindow layer) {
            if (!layers.isEmpty()) {
                layers.get(layers.size() - 1).feed(layer);
            }
            layers.add(layer);
        }

        double run(Pair pair) {
            heads.forEach(head -> head.maskAs(pair));
            SlidingWindow first = layers.get(0);
            for (int top = 0; top < blocks.height(); top += first.bandRows) {
                int firstRow = top;
                int rows = Math.min(first.bandRows, blocks.height() - top);
                workers.forEach(rows, (row, worker) -> normalise(pair, firstRow + row, row));
                first.accept(input, top, rows);
            }
            return heads.stream().mapToDouble(Head::mean).sum();
        }

        private void normalise(Pair pair, int blockRow, int row) {
            int block = entry.stride();
            float[] values = input.values();
            Arrays.fill(values, input.at(row, 0, 0), input.at(row + 1, 0, 0), 0);
            int top = blockRow * block - entry.padding();
            for (int y = Math.max(0, top); y < Math.min(height, top + block); y++) {
                for (int channel = 0; channel < 3; channel++) {
                    float gain = (unitInput ? 1 : 2) / SCALE[channel];
                    float offset = ((unitInput ? 0 : -1) - SHIFT[channel]) / SCALE[channel];
                    for (int column = 0; column < blocks.width(); column++) {
                        int left = column * block - entry.padding();
                        int render = input.at(row, 0, column) + 3 * block * (y - top) + channel;
                        int truth = render + input.at(0, 1, 0);
                        for (int x = Math.max(0, left); x < Math.min(width, left + block); x++) {
                            values[render + 3 * (x - left)] = gain * pair.render(channel, x, y) + offset;
                            values[truth + 3 * (x - left)] = gain * pair.truth(channel, x, y) + offset;
                        }
                    }
                }
            }
        }
    }
}
