package trigs.init.views;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.junit.jupiter.api.Test;
import trigs.io.Reporter;
import trigs.math.Workers;

class SideBySideTest {
    @Test
    void jobsTooLargeForTheHeapRunOneAtATimeOnAllThreadsInTheSameMemory() {
        Set<int[]> arrays = Collections.newSetFromMap(new IdentityHashMap<>());
        int[] teams = new int[4];

        run(teams.length, Long.MAX_VALUE, (index, buffers, team) -> {
            int[] array = buffers.ints(5);
            assertThat(array).containsOnly(0);
            array[0] = 1;
            arrays.add(array);
            teams[index] = team.count();
        });

        assertThat(teams).containsOnly(3);
        assertThat(arrays).hasSize(1);
    }

    @Test
    void smallJobsGetAThreadEach() {
        int[] teams = new int[7];

        run(teams.length, 1, (index, buffers, team) -> teams[index] += team.count());

        assertThat(teams).containsOnly(1);
    }

    private static void run(int jobs, long bytes, SideBySide.Job job) {
        try (Workers workers = new Workers(3);
                Reporter.Progress progress = Reporter.SILENT.begin("", jobs)) {
            SideBySide.run(jobs, bytes, workers, progress, job);
        }
    }
}
