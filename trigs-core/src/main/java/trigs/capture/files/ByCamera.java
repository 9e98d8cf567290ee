package trigs.capture.files;

import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import trigs.api.Internal;
import trigs.io.Reporter;

/** Values by camera name. A name matches exactly, or else by its only other spelling, as 9 matches 0009. */
@Internal
public final class ByCamera<T> {
    private final Map<String, T> byName;
    private final Map<String, List<String>> spellings;
    private final Set<String> unclaimed;

    public ByCamera(Map<String, T> values) {
        byName = values;
        spellings = values.keySet().stream().collect(Collectors.groupingBy(Names::sortKey));
        unclaimed = new LinkedHashSet<>(values.keySet());
    }

    /** Maps each name to itself. */
    public static ByCamera<String> of(Collection<String> names) {
        Map<String, String> byName = new LinkedHashMap<>();
        names.forEach(name -> byName.put(name, name));
        return new ByCamera<>(byName);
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
        return name.map(byName::get);
    }

    /** The names that {@link #claim} has not been asked for. */
    public Set<String> unclaimed() {
        return unclaimed;
    }

    /** Warns of the pictures that no calibrated camera has claimed. */
    public void warnOfUnclaimed(Path calibration, Reporter reporter) {
        if (!unclaimed.isEmpty()) {
            reporter.warn(calibration + ": no calibration for camera " + Names.list(unclaimed)
                    + ", whose pictures are left out.");
        }
    }
}
