package trigs.config;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import trigs.api.Internal;
import trigs.camera.Feed;
import trigs.camera.Rig;
import trigs.capture.Capture;
import trigs.capture.CapturePlan;
import trigs.capture.CorrectedRig;
import trigs.capture.ReaderOptions;
import trigs.io.InputException;
import trigs.io.Limit;
import trigs.io.Reporter;
import trigs.io.TextFiles;
import trigs.math.Vec3;
import trigs.math.Workers;

/** A scene: where its capture lies, which part of it to use, and the training settings that go with it. Immutable. */
public final class SceneConfig {
    /** The scene file that stands beside a {@link CorrectedRig}. */
    public static final String FILE_NAME = "scene.yaml";

    /** The config.yaml of a run or a take begins with these words, by which every release's is known. */
    @Internal
    public static final String RUN_HEADING = "# The resolved settings of this trigs ";

    private static final Pattern NAMED = Pattern.compile("(selfcap|n3v)/\\w+");
    private static final String NAMED_SCENES =
            "selfcap/{bike1,bike2,corgi1,corgi2,dance,yoga}, n3v/{coffee_martini,cook_spinach,cut_roasted_beef,flame_salmon_1,flame_steak,sear_steak}";

    private final String name;
    private final Path origin;

    /** The folders that a relative {@code data} is looked for in, in order. */
    private final List<Path> bases;

    private final SceneYaml content;
    private final boolean ofRun;

    private SceneConfig(String name, Path origin, List<Path> bases, SceneYaml content, boolean ofRun) {
        this.ofRun = ofRun;
        this.name = name;
        this.origin = origin;
        this.bases = bases;
        this.content = content;
    }

    /**
     * Loads a named config, a YAML file or a capture folder.
     *
     * @param dataRoot where named scenes' data lies; null for $TRIGS_DATA, else ./data
     */
    public static SceneConfig load(String scene, @Nullable Path dataRoot) {
        Path root = dataRoot != null
                ? dataRoot
                : Optional.ofNullable(System.getenv("TRIGS_DATA"))
                        .filter(set -> !set.isBlank())
                        .map(SceneConfig::path)
                        .orElse(Path.of("data"));
        Path path = path(scene);
        Optional<String> bundled = bundled(scene);
        if (bundled.isPresent()) {
            Path file = Path.of("configs", scene + ".yaml");
            return new SceneConfig(scene, file, List.of(root), SceneYaml.parse(bundled.get(), file), false);
        }
        if (Files.exists(path.resolve(CorrectedRig.FILE_NAME)) && Files.exists(path.resolve(FILE_NAME))) {
            return load(path.resolve(FILE_NAME).toString(), dataRoot);
        }
        Path whole = path.toAbsolutePath().normalize();
        String name = Objects.toString(whole.getFileName(), "scene");
        if (Files.isDirectory(path) && !scene.isBlank()) {
            return new SceneConfig(name, path, List.of(whole), new SceneYaml(SceneValues.NONE, Map.of()), false);
        }
        if (!Files.isRegularFile(path)) {
            throw new InputException(
                    path,
                    "there is no such capture folder, YAML file or named scene. The named scenes are " + NAMED_SCENES
                            + ".");
        }
        if (name.matches("(?i).*\\.(json|npy|bin|txt|mp4|ply)|(in|ex)tri\\.yml")) {
            throw new InputException(
                    path, "is part of a capture, not a scene file. Give --scene the capture's folder.");
        }
        Path beside = whole.resolveSibling("");
        String text = TextFiles.read(path, Limit.YAML_FILE);
        SceneYaml content = SceneYaml.parse(text, path);
        List<Path> bases = content.values().text(SceneValues.DATA).isEmpty()
                ? List.of(beside)
                : dataRoot != null ? List.of(root, beside) : List.of(beside, root);
        SceneConfig config = new SceneConfig(
                name.replaceFirst("(?i)\\.ya?ml$", ""), path, bases, content, text.startsWith(RUN_HEADING));
        if (config.ofRun) {
            return config.asStored();
        }
        // A scene that stands beside its corrected rig may have been moved with it.
        return config.correctedRig().filter(Files::notExists).isPresent() ? config.withOwnRig() : config;
    }

    /** Reads what {@link #toYaml} wrote, in this release or an earlier one. Error messages name {@code origin}. */
    public static SceneConfig fromYaml(String text, Path origin) {
        return new SceneConfig(
                        "scene",
                        origin,
                        List.of(origin.toAbsolutePath().resolveSibling("")),
                        SceneYaml.parse(text, origin),
                        text.startsWith(RUN_HEADING))
                .asStored();
    }

    /** Reads the config.yaml of a run or a take. */
    @Internal
    public static SceneConfig ofRun(Path config) {
        return fromYaml(TextFiles.read(config, Limit.YAML_FILE), config);
    }

    /** Every scene key, in the order of config.yaml. */
    @Internal
    public static List<KeyHelp> help() {
        return SceneKeys.ALL;
    }

    /** Whether this is a run's config.yaml, which lists every training setting of the release that wrote it. */
    @Internal
    public boolean isOfRun() {
        return ofRun;
    }

    /** Only release 0.1.0 stored no reader version. */
    private SceneConfig asStored() {
        return withDefault(ReaderOptions.Key.READER_VERSION, "1").withOwnRig();
    }

    private SceneConfig withOwnRig() {
        return correctedRig()
                .map(recorded -> RigFileLocation.of(recorded, origin))
                .map(file -> with(ReaderOptions.Key.CORRECTED_RIG.label(), file.toString()))
                .orElse(this);
    }

    /** The path of the corrected rig, unless there is none or it counts from the capture's folder. */
    private Optional<Path> correctedRig() {
        return content.values()
                .options()
                .get(ReaderOptions.Key.CORRECTED_RIG)
                .map(SceneConfig::path)
                .filter(Path::isAbsolute);
    }

    /** Whether {@link #with} takes the key. */
    public static boolean isKey(String key) {
        return SceneValues.KEYS.contains(key);
    }

    public String name() {
        return content.values().text(SceneValues.NAME).orElse(name);
    }

    /** The YAML file or the folder that this came from, for messages. */
    public Path origin() {
        return origin;
    }

    /** The {@code train:} section in the file's order, not yet checked. */
    public Map<String, String> train() {
        return Collections.unmodifiableMap(content.train());
    }

    /** The capture's keys that are set, each as {@link #with} takes it. */
    public Map<String, String> values() {
        Map<String, String> values = new LinkedHashMap<>();
        SceneValues.KEYS.forEach(key -> content.values().text(key).ifPresent(text -> values.put(key, text)));
        return values;
    }

    /** The keys that this scene asks of a run that it resumes. The run keeps the conventions that it began with. */
    public Map<String, String> valuesForResuming(SceneConfig run) {
        Map<String, String> values = located().values();
        values.remove(ReaderOptions.Key.READER_VERSION.label());
        if (!run.content.values().options().rules().storesConventions()) {
            values.remove(ReaderOptions.Key.PIXEL_CENTRE.label());
            values.remove(ReaderOptions.Key.UNDISTORT.label());
        }
        return values;
    }

    /** With the cameras and points counted from a model's origin, so that the two can be compared. */
    public SceneConfig relativeTo(Vec3 point) {
        return with(ReaderOptions.Key.ORIGIN.label(), point.x() + "," + point.y() + "," + point.z());
    }

    public int startFrame() {
        return content.values().settings(origin).startFrame();
    }

    public SceneConfig withTrain(Map<String, String> train) {
        return new SceneConfig(name, origin, bases, new SceneYaml(content.values(), new LinkedHashMap<>(train)), ofRun);
    }

    /** Leaves a key unsaid. */
    @Internal
    public SceneConfig without(String key) {
        return with(content.values().without(key));
    }

    /** Sets a key as a flag would: a list has commas, and a relative {@code data} starts at the working directory. */
    public SceneConfig with(String key, String value) {
        SceneYaml.requireKnown(key);
        return with(content.values()
                .with(
                        key,
                        key.equals(SceneValues.DATA)
                                ? path(value).toAbsolutePath().toString()
                                : value));
    }

    /** Records the length, the rate and the split that the capture turned out to have. */
    public SceneConfig resolved(Rig rig) {
        // A rate that the user gives replaces the time stamps. One that is only recorded here must not.
        SceneConfig timed =
                content.values().text("fps").isPresent() ? this : withDefault(ReaderOptions.Key.FRAME_TIMES, "stamps");
        return with(timed.content
                .values()
                .with("frames", String.valueOf(rig.frames()))
                .with("fps", String.valueOf(rig.fps()))
                .with(
                        SceneValues.TEST_CAMERAS,
                        rig.heldOut().stream().map(Feed::name).toList()));
    }

    /** As {@link #resolved(Rig)}, and records what the pictures settled, so that it is not tested again. */
    public SceneConfig resolved(CapturePlan plan) {
        SceneConfig config = resolved(plan.rig());
        for (Map.Entry<String, String> choice : plan.choices().entrySet()) {
            config = config.with(choice.getKey(), choice.getValue());
        }
        return config;
    }

    /** The capture's folder; where it is not found, the first place that was looked in. */
    public Path folder() {
        List<Path> candidates = candidates();
        return candidates.stream().filter(Files::isDirectory).findFirst().orElse(candidates.get(0));
    }

    /** A scene file that means the same from any folder. */
    public String toYaml() {
        return located()
                .withDefault(ReaderOptions.Key.READER_VERSION, ReaderOptions.LATEST_VERSION)
                .content
                .text();
    }

    private SceneConfig located() {
        return with(content.values().with(SceneValues.NAME, name()).with(SceneValues.DATA, folder().toString()));
    }

    /** Reads and checks the capture without decoding it. */
    public CapturePlan plan(Reporter reporter) {
        return plan(1, reporter);
    }

    /** The same, with the pictures that settle a doubtful calibration matched on several threads. */
    @Internal
    public CapturePlan plan(int threads, Reporter reporter) {
        Path folder = folder();
        if (!Files.isDirectory(folder)) {
            throw dataNotFound();
        }
        return new CapturePlan(
                content.values().settings(folder), content.values().options(), threads, reporter);
    }

    /** For training: fills the frame cache first. */
    public Capture open(Workers workers, Reporter reporter) {
        return plan(workers.count(), reporter).open(workers, reporter);
    }

    /** Decodes nothing until it is asked for. */
    public Capture openForScoring(Reporter reporter) {
        return plan(reporter).openLazily();
    }

    private SceneConfig withDefault(ReaderOptions.Key key, String value) {
        return content.values().options().get(key).isPresent() ? this : with(key.label(), value);
    }

    private SceneConfig with(SceneValues values) {
        return new SceneConfig(name, origin, bases, new SceneYaml(values, content.train()), ofRun);
    }

    private List<Path> candidates() {
        List<Path> found = new ArrayList<>();
        for (String text : content.values().words().getOrDefault(SceneValues.DATA, List.of(""))) {
            Path data = path(text.replace('\\', '/'));
            bases.forEach(base -> found.add(base.resolve(data)));
            if (!data.isAbsolute()
                    && content.values().text(SceneValues.PUBLISHED_AT).isPresent()) {
                // A published archive is often unpacked straight into the data root.
                bases.forEach(base -> found.add(base.resolve(Objects.requireNonNullElse(data.getFileName(), data))));
            }
        }
        return found.stream()
                .map(folder -> folder.toAbsolutePath().normalize())
                .distinct()
                .toList();
    }

    private InputException dataNotFound() {
        String looked = candidates().stream().map(Path::toString).collect(Collectors.joining(" and "));
        String published = content.values()
                .text(SceneValues.PUBLISHED_AT)
                .map(place -> "\nThe data set is published at " + place)
                .orElse("");
        return new InputException(
                origin,
                "the capture of scene " + name + " was not found. Looked for " + looked + ".\nExpected there: "
                        + CapturePlan.expectedFiles(
                                content.values().text("calibration").orElse(null))
                        + ".\nPut it there, correct 'data:', or point --data-root or TRIGS_DATA at the folder that holds it."
                        + published);
    }

    private static Optional<String> bundled(String scene) {
        try (InputStream in = NAMED.matcher(scene).matches()
                ? SceneConfig.class.getResourceAsStream("/configs/" + scene + ".yaml")
                : null) {
            return in == null ? Optional.empty() : Optional.of(new String(in.readAllBytes(), StandardCharsets.UTF_8));
        } catch (IOException fault) {
            throw new UncheckedIOException(fault);
        }
    }

    /** A leading ~ is the home folder, which no shell expands inside a file. */
    private static Path path(String text) {
        try {
            return text.startsWith("~/") ? Path.of(System.getProperty("user.home"), text.substring(2)) : Path.of(text);
        } catch (InvalidPathException fault) {
            throw new InputException(
                    "'" + text + "' is not a path on this system. If it has accents, set LC_ALL=C.UTF-8.");
        }
    }
}
