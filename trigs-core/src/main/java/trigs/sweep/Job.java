package trigs.sweep;

import java.nio.file.Path;
import java.util.List;

/**
 * One process of trigs that trains, on this machine or on Slurm: a run of a sweep, or a part of a take.
 *
 * @param arguments the words after {@code trigs}
 */
record Job(String name, List<String> arguments) {
    Path log(Path out) {
        return out.resolve(SweepRun.LOGS).resolve(name + ".log");
    }
}
