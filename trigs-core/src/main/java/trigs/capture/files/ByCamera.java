package trigs.capture.files;

import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import trigs.io.Reporter;

/** Things filed under cameras' names, found by the exact name or by its only other spelling, as 9 for 0009. */
public final class ByCamera<T> {
    private final Map<String, T> exact;
    private final Map<String, List<String>> spellings;
    private final Set<String> unclaimed;

    public ByCamera(Map<String, T> things) {
        exact = things;
        spellings = things.keySet().stream().collect(Collectors.groupingBy(Names::sortKey));
        unclaimed = new LinkedHashSet<>(things.keySet());
    }

    /** The name under which a camera is filed here. */
    public Optional<String> spelling(String camera) {
        List<String> alike = spellings.getOrDefault(Names.sortKey(camera), List.of());
        return alike.contains(camera)
                ? Optional.of(camera)
                : alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
    }

    public Optional<T> claim(String camera) {
        Optional<String> name = spelling(camera);
        name.ifPresent(unclaimed::remove);
        return name.map(exact::get);
    }

    /** The names that nobody has asked for. */
    public Set<String> unclaimed() {
        return unclaimed;
    }

    /** For pictures that no calibrated camera has claimed. */
    public void warnOfUnclaimed(Path calibration, Reporter reporter) {
        if (!unclaimed.isEmpty()) {
            reporter.warn(calibration + ": no calibration for camera " + Names.list(unclaimed)
                    + ", whose pictures are left out.");
        }
    }
}
