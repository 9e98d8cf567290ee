package trigs.calibrate;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import trigs.calibrate.BoardLink.Failure;
import trigs.calibrate.BoardLink.Search;
import trigs.features.LensCamera;
import trigs.math.Mat3;
import trigs.math.Workers;

/** The links between all pairs of cameras that see a board, and the rough rig that the strongest of them make. */
final class BoardLinks {
    /**
     * Cameras that are placed by single links.
     *
     * @param placed their numbers. The first stands at the origin and keeps its offset.
     */
    record Tree(List<Integer> placed, List<LensCamera> cameras, double[] offsets) {}

    private record Pair(int first, int second) {}

    private final Map<Pair, Search> searches = new LinkedHashMap<>();
    private final List<LensCamera> lenses;
    private final double[] guesses;

    /**
     * @param seeing the numbers of the cameras that see the board enough
     * @param guesses each camera's offset, about which {@code range} seconds are searched
     */
    BoardLinks(
            List<BoardCamera> cameras,
            Set<Integer> seeing,
            List<Mat3> symmetries,
            double[] guesses,
            double range,
            Workers workers) {
        lenses = cameras.stream().map(BoardCamera::lens).toList();
        this.guesses = guesses;
        List<Pair> pairs = seeing.stream()
                .flatMap(a -> seeing.stream().filter(b -> a < b).map(b -> new Pair(a, b)))
                .toList();
        List<Search> found = workers.map(pairs.size(), index -> {
            Pair pair = pairs.get(index);
            return BoardLink.between(
                    cameras.get(pair.first),
                    cameras.get(pair.second),
                    symmetries,
                    new Interval(-range, range).shifted(guesses[pair.second] - guesses[pair.first]));
        });
        for (int index = 0; index < pairs.size(); index++) {
            Pair pair = pairs.get(index);
            Search search = found.get(index);
            searches.put(pair, search);
            searches.put(
                    new Pair(pair.second, pair.first),
                    new Search(search.link().map(BoardLink::reversed), search.failure()));
        }
    }

    /** The largest tree among some cameras, grown from the best linked. Empty if no two are linked. */
    Optional<Tree> largest(Set<Integer> allowed) {
        Optional<Tree> best = Optional.empty();
        List<Integer> roots = new ArrayList<>(allowed);
        roots.sort(Comparator.comparingDouble(camera -> -strength(camera)));
        while (!roots.isEmpty()) {
            Tree tree = grown(roots.get(0), allowed);
            roots.removeAll(tree.placed);
            if (tree.placed.size() > best.map(each -> each.placed.size()).orElse(1)) {
                best = Optional.of(tree);
            }
        }
        return best;
    }

    private double strength(int camera) {
        return searches.entrySet().stream()
                .filter(search -> search.getKey().first == camera)
                .flatMap(search -> search.getValue().link().stream())
                .mapToDouble(BoardLink::score)
                .sum();
    }

    /** Prim's method. */
    private Tree grown(int root, Set<Integer> allowed) {
        Tree tree = new Tree(new ArrayList<>(List.of(root)), new ArrayList<>(lenses), guesses.clone());
        while (true) {
            Optional<Map.Entry<Pair, BoardLink>> next = searches.entrySet().stream()
                    .filter(search -> tree.placed.contains(search.getKey().first)
                            && !tree.placed.contains(search.getKey().second)
                            && allowed.contains(search.getKey().second))
                    .flatMap(search -> search.getValue().link().map(link -> Map.entry(search.getKey(), link)).stream())
                    .max(Comparator.comparingDouble(each -> each.getValue().score()));
            if (next.isEmpty()) {
                return tree;
            }
            Pair pair = next.get().getKey();
            BoardLink link = next.get().getValue();
            tree.placed.add(pair.second);
            tree.cameras.set(
                    pair.second,
                    lenses.get(pair.second)
                            .withPose(link.after(tree.cameras.get(pair.first).pose())));
            tree.offsets[pair.second] = tree.offsets[pair.first] + link.offset();
        }
    }

    /** Why a camera has no link to the placed ones, in words that follow its name. */
    String cause(int camera, Collection<Integer> placed) {
        Failure failure = searches.entrySet().stream()
                .filter(search -> search.getKey().first == camera
                        && (placed.isEmpty() || placed.contains(search.getKey().second))
                        && search.getValue().link().isEmpty())
                .map(search -> search.getValue().failure())
                .max(Comparator.naturalOrder())
                .orElse(Failure.NOT_TOGETHER);
        return switch (failure) {
            case NOT_TOGETHER ->
                "sees the board, but not together with a camera that is placed. Hold it where both"
                        + " see its face, or raise --max-offset if the videos start far apart.";
            case DISAGREEING ->
                "sees the board move in a way that agrees with the others' at no offset. Raise"
                        + " --max-offset. Else it shows another take, or its picture is mirrored.";
            case AMBIGUOUS ->
                "sees the board move in a way that fits two places or two offsets equally well. Move it"
                        + " sideways and tilt it, to no rhythm, or lower --max-offset.";
        };
    }
}
