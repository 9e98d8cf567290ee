package trigs.render;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import trigs.camera.Camera;
import trigs.math.Vec3;

/**
 * The clip and the home view as a PLY's header comments, each {@code trigs NAME NUMBER...}. They are only hints, so a
 * broken one is ignored.
 */
record PlyHints(Map<String, double[]> numbers) {
    private static final String PREFIX = "trigs ";

    static List<String> format(TimeRange clip, HomeView homeView, Vec3 background) {
        Camera home = homeView.home();
        ViewingBounds bounds = homeView.bounds();
        return List.of(
                line("clip", clip.start(), clip.frames(), clip.fps()),
                line("background", background),
                line("up", homeView.up()),
                line("focus", homeView.pivot()),
                line("eye", home.pose().centre()),
                line("lens", home.width(), home.height(), home.fx(), home.fy()),
                line("reach", bounds.left(), bounds.right(), bounds.low(), bounds.high(), bounds.distance()));
    }

    static PlyHints parse(List<String> comments) {
        Map<String, double[]> numbers = new HashMap<>();
        for (String comment : comments) {
            String[] words = comment.split(" ", -1);
            if (comment.startsWith(PREFIX)
                    && Arrays.stream(words)
                            .skip(2)
                            .allMatch(word -> word.matches("-?\\d{1,9}(\\.\\d+)?(E-?\\d\\d?)?"))) {
                numbers.put(
                        words[1],
                        Arrays.stream(words)
                                .skip(2)
                                .mapToDouble(Double::parseDouble)
                                .toArray());
            }
        }
        return new PlyHints(numbers);
    }

    Optional<TimeRange> clip() {
        return get("clip", 3).filter(v -> v[1] >= 1 && v[2] > 0).map(v -> new TimeRange(v[0], (int) v[1], v[2]));
    }

    Vec3 background() {
        return vector("background").orElse(Vec3.ZERO);
    }

    Optional<HomeView> homeView() {
        Vec3 up = vector("up").orElse(Vec3.ZERO).unit();
        Vec3 pivot = vector("focus").orElse(Vec3.ZERO);
        return vector("eye")
                .filter(eye -> !eye.equals(pivot) && up.length() > 0)
                .flatMap(eye -> get("lens", 4)
                        .filter(v -> Arrays.stream(v).allMatch(value -> value >= 1)
                                && Painter.canPaint((int) v[0], (int) v[1]))
                        .map(v -> new Camera(
                                (int) v[0],
                                (int) v[1],
                                v[2],
                                v[3],
                                v[0] / 2,
                                v[1] / 2,
                                HomeView.facing(eye, pivot, up))))
                .flatMap(home -> get("reach", 5)
                        .filter(v -> v[4] > 0)
                        .map(v -> new HomeView(home, pivot, up, new ViewingBounds(v[0], v[1], v[2], v[3], v[4]))));
    }

    private Optional<double[]> get(String name, int count) {
        return Optional.ofNullable(numbers.get(name)).filter(values -> values.length == count);
    }

    private Optional<Vec3> vector(String name) {
        return get(name, 3).map(v -> new Vec3(v[0], v[1], v[2]));
    }

    private static String line(String name, Vec3 vector) {
        return line(name, vector.x(), vector.y(), vector.z());
    }

    private static String line(String name, double... values) {
        return Arrays.stream(values)
                .mapToObj(Double::toString)
                .collect(Collectors.joining(" ", PREFIX + name + " ", ""));
    }
}
