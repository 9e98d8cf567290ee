package trigs.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import jcuda.driver.CUevent;
import jcuda.driver.JCudaDriver;
import trigs.backend.Stage;

/** Times the stages with events on the stream. It costs nothing until it is first read, and never adds a wait. */
final class StageClock {
    private static final Stage[] STAGES = Stage.values();

    private final Workspace workspace;
    /** The start of a pass, and then the end of each stage. */
    private final List<CUevent> events = new ArrayList<>();

    private final Map<Stage, Double> seconds = new EnumMap<>(Stage.class);
    private int laps;

    StageClock(Workspace workspace) {
        this.workspace = workspace;
    }

    void start() {
        mark(0);
    }

    /** Stages end in the order of their declaration. */
    void lap(Stage stage) {
        mark(stage.ordinal() + 1);
    }

    private void mark(int event) {
        if (!events.isEmpty()) {
            laps = event;
            Driver.check(JCudaDriver.cuEventRecord(events.get(event), workspace.device().stream()));
        }
    }

    /** Adds the times of a pass, which must have been waited for. */
    void collect() {
        for (int lap = 0; lap < laps; lap++) {
            float[] milliseconds = new float[1];
            Driver.check(JCudaDriver.cuEventElapsedTime(milliseconds, events.get(lap), events.get(lap + 1)));
            seconds.merge(STAGES[lap], milliseconds[0] / 1e3, Double::sum);
        }
    }

    /** The seconds in each stage since this was first called, which starts the timing. */
    Map<Stage, Double> seconds() {
        while (events.size() <= STAGES.length) {
            events.add(workspace.event(0));
        }
        Arrays.stream(STAGES).forEach(stage -> seconds.putIfAbsent(stage, 0.0));
        return new EnumMap<>(seconds);
    }
}
