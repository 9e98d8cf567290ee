package trigs.lpips;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The three networks of LPIPS v0.1, and where their official weights are published. */
public enum Backbone {
    ALEX(
            "AlexNet",
            "alexnet-owt-7be5be79.pth",
            "7be5be791159472b1fbf3c69796f7cb30dca7ad8466c2df70058c37116cdee02",
            "df73285e35b22355a2df87cdb6b70b343713b667eddbda73e1977e0c860835c0",
            3,
            31,
            List.of(
                    new Conv(0, 64, 11, 4, 2, true, true),
                    new Conv(3, 192, 5, 1, 2, true, true),
                    new Conv(6, 384, 3, 1, 1, true, false),
                    new Conv(8, 256, 3, 1, 1, true, false),
                    new Conv(10, 256, 3, 1, 1, true, false))),
    VGG(
            "VGG16",
            "vgg16-397923af.pth",
            "397923af8e79cdbb6a7127f12361acd7a2f83e06b05044ddf496e83de57a5bf0",
            "a78928a0af1e5f0fcb1f3b9e8f8c3a2a5a3de244d830ad5c1feddc79b8432868",
            2,
            16,
            vggBlocks(new int[][] {{64, 64}, {128, 128}, {256, 256, 256}, {512, 512, 512}, {512, 512, 512}})),
    SQUEEZE(
            "SqueezeNet",
            "squeezenet1_1-b8a52dc0.pth",
            "b8a52dc049b60e4b6ab68ad0df457362afab8b6304b2febdc1650a5dab4d7e7b",
            "4a5350f23600cb79923ce65bb07cbf57dca461329894153e05a1346bd531cf76",
            3,
            17,
            squeezeNet());

    private static final String FEATURES_FOLDER = "https://download.pytorch.org/models/";
    private static final String HEADS_FOLDER = "https://raw.githubusercontent.com/richzhang/PerceptualSimilarity/"
            + "082bb24f84c091ea94de2867d34c4544f68e0963/lpips/weights/v0.1/";

    /**
     * A convolution and its ReLU.
     *
     * @param name the layer's index in torchvision's {@code features}
     * @param expands whether the layer stands for a Fire module's two expanding layers, 1x1 and 3x3, with half the outputs each
     * @param compared whether LPIPS compares its output
     * @param pooled whether a max-pool of stride 2 follows
     */
    record Conv(
            String name,
            int outputs,
            int size,
            int stride,
            int padding,
            boolean compared,
            boolean pooled,
            boolean expands) {
        Conv(int index, int outputs, int size, int stride, int padding, boolean compared, boolean pooled) {
            this(String.valueOf(index), outputs, size, stride, padding, compared, pooled, false);
        }
    }

    private final String title;
    private final String featuresFile;
    private final String featuresHash;
    private final String headsHash;
    final int poolSize;
    /** The shortest side of a picture, in pixels, for which the last layer has any output. */
    final int smallestSide;

    @SuppressWarnings("ImmutableEnumChecker")
    final List<Conv> convs;

    Backbone(
            String title,
            String featuresFile,
            String featuresHash,
            String headsHash,
            int poolSize,
            int smallestSide,
            List<Conv> convs) {
        this.title = title;
        this.featuresFile = featuresFile;
        this.featuresHash = featuresHash;
        this.headsHash = headsHash;
        this.poolSize = poolSize;
        this.smallestSide = smallestSide;
        this.convs = convs;
    }

    private static List<Conv> vggBlocks(int[][] blocks) {
        List<Conv> convs = new ArrayList<>();
        for (int block = 0; block < blocks.length; block++) {
            for (int i = 0; i < blocks[block].length; i++) {
                boolean last = i == blocks[block].length - 1;
                boolean pooled = last && block < blocks.length - 1;
                convs.add(new Conv(2 * convs.size() + block, blocks[block][i], 3, 1, 1, last, pooled));
            }
        }
        return List.copyOf(convs);
    }

    /** SqueezeNet 1.1. Each Fire module is a 1x1 layer that squeezes, and one that expands to eight times its width. */
    private static List<Conv> squeezeNet() {
        List<Conv> convs = new ArrayList<>(List.of(new Conv(0, 64, 3, 2, 0, true, true)));
        int[] indices = {3, 4, 6, 7, 9, 10, 11, 12};
        for (int fire = 0; fire < indices.length; fire++) {
            int squeezed = 16 * (fire / 2 + 1);
            boolean pooled = fire == 1 || fire == 3;
            convs.add(new Conv(indices[fire] + ".squeeze", squeezed, 1, 1, 0, false, false, false));
            convs.add(new Conv(indices[fire] + ".expand", 8 * squeezed, 3, 1, 1, pooled || fire >= 4, pooled, true));
        }
        return List.copyOf(convs);
    }

    /** Whether a pool's last window may hang over the edge: PyTorch's {@code ceil_mode}. */
    boolean poolsPastEdge() {
        return this == SQUEEZE;
    }

    /** {@code alex}, {@code vgg} or {@code squeeze}. */
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    String title() {
        return title;
    }

    OfficialFile features() {
        return new OfficialFile(featuresFile, FEATURES_FOLDER + featuresFile, featuresHash);
    }

    OfficialFile heads() {
        return new OfficialFile(label() + ".pth", HEADS_FOLDER + label() + ".pth", headsHash);
    }
}
