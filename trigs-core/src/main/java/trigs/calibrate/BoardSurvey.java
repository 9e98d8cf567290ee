package trigs.calibrate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import trigs.board.Board;
import trigs.board.BoardReader;
import trigs.board.Grid;
import trigs.capture.BoardFootage;
import trigs.capture.CameraFootage;
import trigs.features.BoardScene.Mark;
import trigs.image.Picture;
import trigs.io.Reporter;
import trigs.math.Workers;

/** What each camera shows of a board, in its footage and in the photos and videos that were taken for calibration. */
final class BoardSurvey {
    /** The most photos that are searched for one camera. */
    private static final int MAX_PHOTOS = 100;

    private record Job(CameraFootage footage, Interval part) {}

    private final Board board;
    private final List<RigCamera> cameras;

    /** For each camera: the scan of its footage, and then those of its other pictures. */
    private final List<List<BoardScan>> scans = new ArrayList<>();

    private final BoardReader reader;
    private final boolean ownTake;

    /** For each camera, the scan in which the board is waved. */
    private final List<BoardScan> takes;

    /** @param extra each camera's other photos and videos, by its name */
    BoardSurvey(
            Board board,
            List<RigCamera> cameras,
            Map<String, List<CameraFootage>> extra,
            Workers workers,
            Reporter reporter) {
        this.board = board;
        this.cameras = cameras;
        List<Job> jobs = new ArrayList<>();
        for (RigCamera camera : cameras) {
            jobs.add(new Job(camera.footage(), camera.part()));
            List<CameraFootage> own = extra.getOrDefault(camera.name(), List.of());
            Stream.concat(
                            own.stream().filter(each -> each.video().isPresent()),
                            Spread.of(
                                    own.stream()
                                            .filter(each -> each.video().isEmpty())
                                            .toList(),
                                    MAX_PHOTOS)
                                    .stream())
                    .forEach(each -> jobs.add(new Job(each, new Interval(0, each.duration()))));
        }
        List<BoardScan> all = scan(jobs, workers, reporter);
        for (RigCamera camera : cameras) {
            scans.add(all.stream()
                    .filter(scan -> scan.footage().name().equals(camera.name()))
                    .toList());
        }
        reader = new BoardReader(board, grids(all).toList());
        List<BoardScan> inFootage = scans.stream().map(own -> own.get(0)).toList();
        List<BoardScan> apart =
                IntStream.range(0, cameras.size()).mapToObj(this::ownTake).toList();
        ownTake = waving(apart) > Math.max(1, waving(inFootage));
        takes = ownTake ? apart : inFootage;
    }

    private List<BoardScan> scan(List<Job> jobs, Workers workers, Reporter reporter) {
        long seconds =
                (long) jobs.stream().mapToDouble(job -> job.part.length() + 1).sum();
        AtomicLong millis = new AtomicLong();
        try (Reporter.Progress progress = reporter.begin("Looking for the board", seconds)) {
            return workers.map(
                    jobs.size(),
                    job -> BoardScan.of(
                            jobs.get(job).footage,
                            jobs.get(job).part,
                            board,
                            more -> progress.advanceTo(
                                    Math.min(seconds, millis.addAndGet((long) (1000 * more)) / 1000), "")));
        }
    }

    private static Stream<Grid> grids(List<BoardScan> scans) {
        return scans.stream().flatMap(scan -> scan.looks().stream()).flatMap(look -> look.grids().stream());
    }

    /** Of a camera's other videos, the one of the footage's size that shows the board most; else the footage itself. */
    private BoardScan ownTake(int camera) {
        CameraFootage footage = cameras.get(camera).footage();
        return scans.get(camera).stream()
                .skip(1)
                .filter(scan -> scan.footage().width() == footage.width()
                        && scan.footage().height() == footage.height()
                        && !BoardFootage.isForLensAlone(scan.footage(), footage)
                        && isWaved(camera, scan))
                .max(Comparator.comparingInt(scan -> path(camera, scan).times().size()))
                .orElse(scans.get(camera).get(0));
    }

    private long waving(List<BoardScan> chosen) {
        return IntStream.range(0, chosen.size())
                .filter(camera -> isWaved(camera, chosen.get(camera)))
                .count();
    }

    private boolean isWaved(int camera, BoardScan scan) {
        return path(camera, scan).times().size() >= BoardLink.MIN_SHARED;
    }

    /** Whether at least two cameras see the board move. */
    boolean isWaved() {
        return waving(takes) >= 2;
    }

    /** Whether the board was waved in other videos than the footage. */
    boolean hasOwnTake() {
        return ownTake;
    }

    /** The video in which a camera sees the board being waved, if any does. */
    CameraFootage take(int camera) {
        return takes.get(camera).footage();
    }

    /** The board's path through that video, at the working size. */
    BoardPath path(int camera) {
        return ownTake && takes.get(camera) == scans.get(camera).get(0)
                ? BoardPath.none()
                : path(camera, takes.get(camera));
    }

    private BoardPath path(int camera, BoardScan scan) {
        Picture working = cameras.get(camera).view().picture();
        return scan.read(board, reader, working.width(), working.height());
    }

    /** Whether the board is anywhere in a camera's pictures. */
    boolean isSeen(int camera) {
        return scans.get(camera).stream()
                .flatMap(scan -> scan.looks().stream())
                .anyMatch(look -> !reader.read(look.grids()).isEmpty());
    }

    /** The cameras, with the lenses that their other pictures give. A lens that is known already stays. */
    List<RigCamera> withLenses(Workers workers, Reporter reporter) {
        return withLenses(
                cameras,
                camera -> scans.get(camera).stream().skip(1).filter(scan -> scan != takes.get(camera)),
                workers,
                reporter);
    }

    /** As {@link #withLenses}, from the videos in which the board is waved, for cameras that it did not place. */
    List<RigCamera> withLensesFromTakes(List<RigCamera> given, Workers workers, Reporter reporter) {
        return withLenses(given, camera -> Stream.of(takes.get(camera)), workers, reporter);
    }

    private List<RigCamera> withLenses(
            List<RigCamera> given, IntFunction<Stream<BoardScan>> pictures, Workers workers, Reporter reporter) {
        List<Optional<Measured>> measured = workers.map(
                given.size(),
                camera -> given.get(camera).hasExactLens()
                        ? Optional.empty()
                        : measure(given.get(camera).footage(), pictures.apply(camera)));
        return IntStream.range(0, given.size())
                .mapToObj(camera -> measured.get(camera)
                        .map(lens -> lens.givenTo(given.get(camera), reporter))
                        .orElse(given.get(camera)))
                .toList();
    }

    /** A lens, and one of the videos or photos on which it was measured. */
    private record Measured(BoardLens lens, CameraFootage source) {
        RigCamera givenTo(RigCamera camera, Reporter reporter) {
            if (lens.fault().isPresent()) {
                reporter.warn(camera.name() + " has no lens from "
                        + source.path().getParent() + ": it " + lens.fault().orElseThrow());
                return camera;
            }
            reporter.note(String.format(
                    Locale.ROOT,
                    "%s has its lens from %d pictures of the board in %s: focal length %.1f ± %.1f, error %.2f pixels.",
                    camera.name(),
                    lens.views(),
                    source.path().getParent(),
                    lens.at(source.width(), source.height()).pinhole().fx(),
                    lens.at(source.width(), source.height()).pinhole().fx() * lens.doubt(),
                    lens.error() * source.width() / lens.camera().pinhole().width()));
            return camera.withLens(KnownLens.carried(
                    lens.at(source.width(), source.height()), "pictures of the board are", camera, reporter));
        }
    }

    /** Fits the pictures of one size: that of the footage if they give a lens, and else the commonest. */
    private Optional<Measured> measure(CameraFootage footage, Stream<BoardScan> pictures) {
        Map<List<Integer>, List<BoardScan>> bySize = pictures.collect(Collectors.groupingBy(
                scan -> List.of(scan.footage().width(), scan.footage().height()),
                LinkedHashMap::new,
                Collectors.toList()));
        return bySize.values().stream()
                .flatMap(alike -> measure(alike).stream())
                .min(Comparator.comparing((Measured each) -> each.lens.fault().isPresent())
                        .thenComparing(each ->
                                each.source.width() != footage.width() || each.source.height() != footage.height())
                        .thenComparingInt(each -> -each.lens.views()));
    }

    private Optional<Measured> measure(List<BoardScan> alike) {
        BoardScan first = alike.get(0);
        double scale = Math.min(1, (double) RigCamera.WORKING_SIDE / Math.max(first.width(), first.height()));
        int width = (int) Math.round(first.width() * scale);
        int height = (int) Math.round(first.height() * scale);
        List<List<Mark>> views = alike.stream()
                .flatMap(scan -> scan.read(board, reader, width, height).views().stream())
                .toList();
        return views.isEmpty()
                ? Optional.empty()
                : Optional.of(new Measured(BoardLens.fit(Lenses.blank(width, height), views), first.footage()));
    }

    /** What a camera shows in place of the board, in words that follow its name. */
    String absence(int camera) {
        Map<Board, Long> counts = grids(scans.get(camera))
                .map(reader::seenAs)
                .filter(seen -> Math.min(seen.columns(), seen.rows()) >= 3)
                .collect(Collectors.groupingBy(Function.identity(), LinkedHashMap::new, Collectors.counting()));
        // Parts of a board may be seen more often than all of it, so size counts too.
        Optional<Board> other = counts.keySet().stream()
                .max(Comparator.comparingDouble(
                        seen -> Math.sqrt(counts.getOrDefault(seen, 0L)) * seen.columns() * seen.rows()));
        if (other.isEmpty()) {
            return "shows no board in the "
                    + scans.get(camera).stream()
                            .mapToInt(scan -> scan.looks().size())
                            .sum()
                    + " pictures that were searched. Hold it nearer, slowly and in good light, or put the camera's"
                    + " photos of it in calibration/" + cameras.get(camera).name() + "/.";
        }
        if (other.get().equals(board)) {
            return "shows a board of the right size, but with markers that are blurred or not those that the others"
                    + " see. Hold it nearer and more slowly, and use one board.";
        }
        return "shows squares that would be " + other.get().spec() + ", and never " + board.spec() + ". If that is the"
                + " whole board, correct --board: a chessboard counts inner corners, and a ChArUco board squares. Else"
                + " show all of it.";
    }
}
