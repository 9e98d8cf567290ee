package trigs.cuda;

import java.util.Locale;
import java.util.function.Function;
import java.util.function.IntPredicate;
import trigs.backend.Backend;
import trigs.backend.Optimiser;
import trigs.backend.Step;
import trigs.cpu.CpuBackend;
import trigs.io.InputException;
import trigs.model.Group;
import trigs.model.Layout;
import trigs.model.MotionModel;

/**
 * How far a GPU is from the CPU on a small scene. Each figure is the length of the difference over the length of the
 * CPU's result.
 *
 * @param gradient the worst of the parameter groups
 */
public record SelfCheck(double image, double gradient) {
    /** A splat on the edge of a threshold may fall either way, so these are far above float32's rounding. */
    static final double IMAGE_TOLERANCE = 1e-3;

    private static final double GRADIENT_TOLERANCE = 2e-2;

    /** Throws a {@link CudaUnavailableException} unless they agree. */
    static SelfCheck brief(Backend gpu) {
        return againstCpu(cpu -> {
            require(new StageChecks(cpu, gpu).unpackingAgrees(), "a packed picture");
            return step(cpu, gpu, CheckScene.of(new Layout(MotionModel.TRIGS, true, 1), 100, 40, 24));
        });
    }

    /**
     * Uses enough Gaussians and tiles for several blocks of every kernel. It also checks a sort of two passes, a
     * packed picture, a relocation and the neighbour graph. Throws as {@link #brief} does.
     */
    public static SelfCheck thorough(Backend gpu) {
        return againstCpu(cpu -> {
            StageChecks stages = new StageChecks(cpu, gpu);
            require(stages.sortAgrees(), "a picture whose sort takes two passes");
            require(stages.unpackingAgrees(), "a packed picture");
            require(stages.relocationAgrees(), "a relocation");
            require(stages.neighboursAgree(), "the neighbour graph");
            return step(cpu, gpu, CheckScene.of(new Layout(MotionModel.TRIGS, true, 3), 4000, 150, 100));
        });
    }

    private static SelfCheck againstCpu(Function<Backend, SelfCheck> check) {
        try (Backend cpu = new CpuBackend(1)) {
            return check.apply(cpu);
        } catch (CudaUnavailableException explained) {
            throw explained;
        } catch (DriverException | InputException failure) {
            throw new CudaUnavailableException(
                    "the GPU failed on a small test scene (" + DriverException.reasonOf(failure) + ")",
                    "Check it with nvidia-smi");
        }
    }

    private static SelfCheck step(Backend cpu, Backend gpu, CheckScene scene) {
        try (Optimiser expected = scene.optimiserOn(cpu);
                Optimiser actual = scene.optimiserOn(gpu)) {
            SelfCheck found = compare(expected, actual, scene.step());
            require(
                    found.image <= IMAGE_TOLERANCE && found.gradient <= GRADIENT_TOLERANCE,
                    "a small test scene (" + found.summary() + ")");
            return found;
        }
    }

    private static void require(boolean agrees, String subject) {
        if (!agrees) {
            throw new CudaUnavailableException(
                    "the GPU disagrees with the CPU on " + subject,
                    "Update the driver; if that does not help, report what 'trigs doctor' prints");
        }
    }

    /** Takes a step with both. Adam's first moment is then a multiple of the gradient. */
    static SelfCheck compare(Optimiser expected, Optimiser actual, Step step) {
        double image = distance(
                expected.render(step.view()).rgb(), actual.render(step.view()).rgb(), i -> true);
        expected.step(step);
        actual.step(step);
        Layout layout = expected.gaussians().layout();
        int stride = layout.stride();
        double gradient = 0;
        for (Group group : layout.groups()) {
            int first = layout.offset(group);
            int end = first + layout.width(group);
            IntPredicate inGroup = i -> i % stride >= first && i % stride < end;
            gradient = Math.max(
                    gradient,
                    distance(expected.state().firstMoments(), actual.state().firstMoments(), inGroup));
        }
        return new SelfCheck(image, gradient);
    }

    static double distance(float[] expected, float[] actual, IntPredicate counted) {
        double error = 0;
        double size = 0;
        for (int i = 0; i < expected.length; i++) {
            if (counted.test(i)) {
                double difference = expected[i] - actual[i];
                error += difference * difference;
                size += (double) expected[i] * expected[i];
            }
        }
        return error == 0 ? 0 : Math.sqrt(error / size);
    }

    public String summary() {
        return String.format(
                Locale.ROOT, "relative error %.1e in the picture and %.1e in the gradients", image, gradient);
    }
}
