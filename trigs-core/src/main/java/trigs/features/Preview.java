package trigs.features;

import java.util.Comparator;
import java.util.List;
import trigs.api.Internal;

/**
 * A camera's largest features, which tell cheaply whether two cameras are worth matching in full. Large blobs are few,
 * and they are the likeliest to be found again from another place.
 */
@Internal
public final class Preview {
    /** The ratio test needs rivals, so a picture keeps at least this many features. */
    private static final int MIN_FEATURES = 24;

    private final List<List<Feature>> groups;

    /** @param cost the time that comparing two previews should take, as a share of matching all their features */
    public Preview(Features features, double cost) {
        groups = features.groups().stream()
                .map(group -> group.stream()
                        .sorted(Comparator.comparingDouble(feature -> -feature.size()))
                        .limit(Math.max(MIN_FEATURES, Math.round(Math.sqrt(cost) * group.size())))
                        .toList())
                .toList();
    }

    /** The number of features that match those of another camera's preview. */
    public int matches(Preview other) {
        int count = 0;
        for (int group = 0; group < Math.min(groups.size(), other.groups.size()); group++) {
            count += Matches.supported(groups.get(group), other.groups.get(group))
                    .size();
        }
        return count;
    }
}
