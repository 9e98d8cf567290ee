package trigs.cuda;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.backend.Backend;
import trigs.backend.NeighbourGraph;
import trigs.backend.NeighbourSearch;
import trigs.backend.Optimiser;
import trigs.backend.OptimiserState;
import trigs.backend.PackedMemory;
import trigs.backend.Relocation;
import trigs.backend.Renderer;
import trigs.backend.View;
import trigs.image.Image;
import trigs.image.PackedPicture;
import trigs.math.Vec3;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/** Compares a GPU with the CPU on the work that one step on a small picture does not reach. */
final class StageChecks {
    private static final Layout LAYOUT = new Layout(MotionModel.TRIGS, true, 0);
    private static final int GAUSSIANS = 1500;

    /** Rounding may change a donor or a neighbour where two are almost equally good, so a few Gaussians may differ. */
    private static final int MAX_DIFFERING = GAUSSIANS / 100;

    private final Backend cpu;
    private final Backend gpu;

    StageChecks(Backend cpu, Backend gpu) {
        this.cpu = cpu;
        this.gpu = gpu;
    }

    /** Renders 17 x 16 tiles. Their numbers need more than 8 bits, so the sort by tile takes its second pass. */
    boolean sortAgrees() {
        CheckScene scene = CheckScene.of(LAYOUT, 200, 272, 256);
        View view = scene.step().view();
        try (Renderer expected = cpu.renderer(scene.gaussians());
                Renderer actual = gpu.renderer(scene.gaussians())) {
            return StepCheck.distance(
                            expected.render(view).rgb(), actual.render(view).rgb(), i -> true)
                    <= StepCheck.Part.PICTURE.tolerance;
        }
    }

    /**
     * A step on a packed picture must find the loss that it finds on the same picture unpacked, also where the picture
     * was unpacked ahead for its block means.
     */
    boolean unpackingAgrees() {
        // With no rate, each step meets the same Gaussian.
        CheckScene scene = CheckScene.of(LAYOUT, 1, 40, 24);
        Arrays.fill(scene.step().rates().ofColumn(), 0);
        CheckPicture target = CheckPicture.of(40, 24);
        try (Optimiser optimiser = scene.optimiserOn(gpu)) {
            if (!(optimiser.packedTargetMemory().orElse(null) instanceof PackedMemory memory)) {
                return true;
            }
            double expected = optimiser.step(scene.stepOn(target.picture())).l1();
            PackedPicture ahead = target.packed(memory);
            return Arrays.equals(memory.blockMeans(ahead), target.blockMeans())
                    && Stream.of(ahead, target.packed(memory))
                            .allMatch(packed -> Math.abs(
                                            optimiser.step(scene.stepOn(packed)).l1() - expected)
                                    < 1e-9);
        }
    }

    /** The kernels of floors.cu serve no step. One splat changes as many pixels as the CPU finds it to cover. */
    boolean floorsAgree() {
        CheckScene scene = CheckScene.of(LAYOUT, 1, 40, 24);
        scene.gaussians().set(0, Group.LOG_SCALE, new Vec3(-1, -1, -1));
        scene.gaussians().set(0, Group.OPACITY, 0, 2);
        scene.gaussians().set(0, Group.LOG_DURATION, 0, 2);
        View view = scene.step().view();
        Image depths = new Image(40, 24);
        try (Renderer expected = cpu.renderer(scene.gaussians());
                Renderer actual = gpu.renderer(scene.gaussians())) {
            expected.renderGeometry(view, depths);
            long covered = IntStream.range(0, depths.pixels())
                    .filter(i -> depths.rgb()[i] > 0)
                    .count();
            return !(actual instanceof CudaRenderer cuda)
                    || (Math.abs(Floors.pairs(cuda.device, cuda.forward, view) - covered) <= covered / 50
                            && Floors.streams(cuda.device));
        }
    }

    /** Both start from the state after a step on the CPU, so that all four cues count. */
    boolean relocationAgrees() {
        CheckScene scene = CheckScene.of(LAYOUT, GAUSSIANS, 40, 24);
        try (Optimiser expected = scene.optimiserOn(cpu)) {
            expected.step(scene.step());
            try (Optimiser actual = gpu.optimiser(copy(expected.state()))) {
                Relocation relocation = new Relocation(0.05f, GAUSSIANS, 1);
                boolean sameOutcome = expected.relocate(relocation).equals(actual.relocate(relocation));
                OptimiserState first = expected.state();
                OptimiserState second = actual.state();
                return sameOutcome
                        && fewDiffer(i -> !sameRow(
                                        first.gaussians().rows(),
                                        second.gaussians().rows(),
                                        i)
                                || !sameRow(first.firstMoments(), second.firstMoments(), i)
                                || !sameRow(first.secondMoments(), second.secondMoments(), i));
            }
        }
    }

    boolean neighboursAgree() {
        CheckScene scene = CheckScene.of(LAYOUT, GAUSSIANS, 1, 1);
        NeighbourGraph expected = graphOn(cpu, scene);
        NeighbourGraph actual = graphOn(gpu, scene);
        return fewDiffer(i -> !Arrays.equals(sortedList(expected, i), sortedList(actual, i)));
    }

    static OptimiserState copy(OptimiserState state) {
        return new OptimiserState(
                state.gaussians().copy(),
                state.firstMoments().clone(),
                state.secondMoments().clone(),
                state.tallies().clone());
    }

    private static NeighbourGraph graphOn(Backend backend, CheckScene scene) {
        try (Optimiser optimiser = scene.optimiserOn(backend)) {
            return optimiser
                    .linkNearest(new NeighbourSearch(3, 1, 0.05f, -20, 0.3), backend.workers())
                    .get();
        }
    }

    private static int[] sortedList(NeighbourGraph graph, int gaussian) {
        int begin = graph.start()[gaussian];
        int end = graph.start()[gaussian + 1];
        boolean inRange = 0 <= begin && begin <= end && end <= graph.neighbour().length;
        return inRange ? Arrays.stream(graph.neighbour(), begin, end).sorted().toArray() : new int[] {-1};
    }

    private static boolean sameRow(float[] expected, float[] actual, int gaussian) {
        return IntStream.range(gaussian * LAYOUT.stride(), (gaussian + 1) * LAYOUT.stride())
                .allMatch(i -> Math.abs(expected[i] - actual[i]) <= 1e-5 * Math.abs(expected[i]));
    }

    private static boolean fewDiffer(IntPredicate differs) {
        return IntStream.range(0, GAUSSIANS).filter(differs).count() <= MAX_DIFFERING;
    }
}
