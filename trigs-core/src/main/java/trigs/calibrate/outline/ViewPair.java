package trigs.calibrate.outline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import trigs.math.Vec3;

/**
 * The links between two cameras' trails, and how well a geometry explains them. A link counts only while it agrees from
 * frame to frame, which outlines that merely cross do not.
 */
final class ViewPair {
    private static final double LINK_SECONDS = 0.4;

    /** Of a longer clip, the stretches with the likeliest links are used. */
    private static final int MAX_STRETCHES = 16;

    /** The links of each stretch of time that the quick score looks at. */
    private static final int QUICK_LINKS = 40;

    /** One thing's size in two views differs from what its depths predict by less than this factor. */
    private static final double MAX_MISFIT = 1.7;

    /** Two frames that miss by this many tolerances end a run that has not begun to agree. */
    private static final double FAR_OFF = 5;

    /** Nested regions share points of their outlines. Contacts within this many pixels count once. */
    private static final double SAME_POINT = 3;

    /** @param gain up to 1 for each contact, and less where the outline hardly moves */
    record Agreement(double gain, List<Contact> contacts, List<Link> links) {}

    private record Run(Link link, List<Contact> contacts, double gain) {}

    final int first;
    final int second;
    private final Outlines a;
    private final Outlines b;
    private final double focalA;
    private final double focalB;

    /** The links of each stretch of time, the likeliest first. */
    private final List<List<Link>> stretches = new ArrayList<>();

    /** @param offsets of all cameras in seconds, right to about a frame */
    ViewPair(Views views, int first, int second, double[] offsets) {
        this.first = first;
        this.second = second;
        a = views.outlines().get(first);
        b = views.outlines().get(second);
        focalA = views.focal(first);
        focalB = views.focal(second);
        int[] partner = partners(offsets[second] - offsets[first]);
        int length = Math.max(Trail.MIN_FRAMES, (int) Math.round(LINK_SECONDS / a.frameSeconds()));
        for (int start = 0; start < a.frames(); start += length) {
            stretches.add(links(start, Math.min(a.frames(), start + length), partner));
        }
        stretches.sort(Comparator.comparingDouble(links ->
                -links.stream().limit(QUICK_LINKS / 4).mapToDouble(Link::weight).sum()));
        stretches
                .subList(Math.min(stretches.size(), MAX_STRETCHES), stretches.size())
                .clear();
    }

    /** The likeliest links. */
    List<Link> quickLinks() {
        return stretches.stream()
                .flatMap(links -> links.stream().limit(QUICK_LINKS))
                .toList();
    }

    /** A rough score from the regions' centres, for sifting many guesses. */
    double quickScore(Eye one, Eye other, double pixels) {
        Pencil pencil = new Pencil(one, focalA, other, focalB);
        double score = 0;
        for (List<Link> links : stretches) {
            double sum = 0;
            for (int i = 0; i < Math.min(QUICK_LINKS, links.size()); i++) {
                Link link = links.get(i);
                double squares = 0;
                for (int sample = 0; sample < Link.SAMPLES && squares < 1; sample++) {
                    double error = pencil.error(link.inFirst()[sample], link.inSecond()[sample]) / pixels;
                    squares += error * error / 2;
                }
                sum += squares < 1 && fits(pencil, link) ? link.weight() * (1 - squares) : 0;
            }
            // Many regions of one thing agree together, so a stretch has diminishing returns.
            score += Math.sqrt(sum);
        }
        return score;
    }

    /** The points at which the outlines touch one plane, to within {@code pixels}. */
    Agreement agreement(Eye one, Eye other, double pixels) {
        Pencil pencil = new Pencil(one, focalA, other, focalB);
        double lead = other.offset() - one.offset();
        int[] partner = partners(lead);
        List<Contact> contacts = new ArrayList<>();
        List<Link> agreeing = new ArrayList<>();
        double gain = 0;
        for (List<Link> links : stretches) {
            List<Run> runs = new ArrayList<>();
            for (Link link : links) {
                double reach =
                        3 * pixels + 1.5 * focalA * link.first().at(link.from()).radius();
                if (Math.abs(pencil.error(link.inFirst()[1], link.inSecond()[1])) < reach && fits(pencil, link)) {
                    addRun(runs, link, -1, pencil, partner, lead, pixels);
                    addRun(runs, link, 1, pencil, partner, lead, pixels);
                }
            }
            runs.sort(Comparator.comparingDouble(run -> -run.gain));
            List<Contact> taken = new ArrayList<>();
            for (Run run : runs) {
                List<Contact> fresh = run.contacts.stream()
                        .filter(contact -> isFresh(contact, taken))
                        .toList();
                if (2 * fresh.size() > run.contacts.size()) {
                    taken.addAll(fresh);
                    agreeing.add(run.link);
                    gain += run.gain * fresh.size() / run.contacts.size();
                }
            }
            contacts.addAll(taken);
        }
        return new Agreement(gain, contacts, agreeing);
    }

    private void addRun(List<Run> runs, Link link, int side, Pencil pencil, int[] partner, double lead, double pixels) {
        List<Contact> contacts = new ArrayList<>();
        Trail trail = link.second();
        double gain = 0;
        double travel = 0;
        IntUnaryOperator inFirst = pencil.tangents(link.first(), false, side);
        IntUnaryOperator inSecond = pencil.tangents(trail, true, side);
        for (int frame = link.from(); frame < link.to() && gain > -2.5; frame++) {
            int other = partner[frame];
            if (other < trail.first() || other >= trail.end()) {
                continue;
            }
            int cornerA = inFirst.applyAsInt(frame);
            int cornerB = cornerA < 0 ? -1 : inSecond.applyAsInt(other);
            if (cornerB < 0) {
                continue;
            }
            int before = Math.max(trail.first(), other - 1);
            int after = Math.min(trail.end() - 1, other + 1);
            Vec3 velocity = trail.at(after)
                    .corner(cornerB)
                    .minus(trail.at(before).corner(cornerB))
                    .times(1 / (b.time(after) - b.time(before)));
            Vec3 inA = link.first().at(frame).corner(cornerA);
            Vec3 inB = trail.at(other).corner(cornerB).plus(velocity.times(a.time(frame) + lead - b.time(other)));
            double error = pencil.error(inA, inB) / pixels;
            gain += Math.abs(error) > FAR_OFF ? -1.5 : Math.max(-1, 1 - error * error);
            if (Math.abs(error) < 1.5) {
                contacts.add(new Contact(inA, inB, velocity, a.time(frame), link.weight()));
                travel = Math.max(travel, Math.abs(pencil.error(contacts.get(0).first(), inB)) / pixels);
            }
        }
        if (gain > 1.5) {
            // An outline that stays in one plane says the same in every frame, and may do so by chance.
            runs.add(new Run(link, contacts, gain * Math.min(1, 0.15 + travel / 6)));
        }
    }

    private boolean isFresh(Contact contact, List<Contact> taken) {
        for (Contact other : taken) {
            if (other.time() == contact.time()
                    && (other.first().minus(contact.first()).length() * focalA < SAME_POINT
                            || other.second().minus(contact.second()).length() * focalB < SAME_POINT)) {
                return false;
            }
        }
        return true;
    }

    private static boolean fits(Pencil pencil, Link link) {
        double misfit = pencil.growth(link.inFirst()[1], link.inSecond()[1]) / link.growth();
        return misfit < MAX_MISFIT && misfit > 1 / MAX_MISFIT;
    }

    private int[] partners(double lead) {
        return IntStream.range(0, a.frames())
                .map(frame -> b.frameAt(a.time(frame) + lead))
                .toArray();
    }

    private List<Link> links(int start, int end, int[] partner) {
        List<Link> links = new ArrayList<>();
        IntSummaryStatistics span =
                Arrays.stream(partner, start, end).filter(frame -> frame >= 0).summaryStatistics();
        List<Trail> others = b.trails().stream()
                .filter(trail -> trail.first() <= span.getMax() && trail.end() > span.getMin())
                .toList();
        for (Trail own : a.trails()) {
            if (Math.min(end, own.end()) - Math.max(start, own.first()) < Trail.MIN_FRAMES - 1) {
                continue;
            }
            for (Trail other : others) {
                if (own.regions().get(0).kind() != other.regions().get(0).kind()) {
                    continue;
                }
                int from = Math.max(start, own.first());
                int to = Math.min(end, own.end());
                while (from < to && partner[from] < other.first()) {
                    from++;
                }
                while (from < to && (partner[to - 1] < 0 || partner[to - 1] >= other.end())) {
                    to--;
                }
                if (to - from >= Trail.MIN_FRAMES - 1) {
                    addLink(links, own, other, from, to, partner);
                }
            }
        }
        links.sort(Comparator.comparingDouble(link -> -link.weight()));
        return links;
    }

    private void addLink(List<Link> links, Trail own, Trail other, int from, int to, int[] partner) {
        int middle = (from + to - 1) / 2;
        // A camera that drops frames leaves gaps.
        if (partner[middle] < 0) {
            return;
        }
        Region inA = own.at(middle);
        Region inB = other.at(partner[middle]);
        double likeness = Link.likeness(inA, inB);
        double growth = inB.radius() / inA.radius();
        if (likeness <= 0 || growth > 5 || growth < 0.2) {
            return;
        }
        int[] frames = {from, middle, to - 1};
        Vec3[] centresA = new Vec3[Link.SAMPLES];
        Vec3[] centresB = new Vec3[Link.SAMPLES];
        for (int i = 0; i < Link.SAMPLES; i++) {
            centresA[i] = own.at(frames[i]).centre();
            centresB[i] = other.at(partner[frames[i]]).centre();
        }
        // Upright cameras see a thing rise by the same number of its own radii.
        double alike = 0;
        double size = 0.15;
        for (int i = 1; i < Link.SAMPLES; i++) {
            double riseA = (centresA[i].y() - centresA[i - 1].y()) / inA.radius();
            double riseB = (centresB[i].y() - centresB[i - 1].y()) / inB.radius();
            alike += 2 * riseA * riseB;
            size += riseA * riseA + riseB * riseB;
        }
        double whole = 1 - 0.5 * Integer.bitCount(inA.loose() | inB.loose()) / Region.CORNERS;
        double large = Math.min(1, Math.min(inA.radius() * focalA, inB.radius() * focalB) / 8);
        double weight = likeness * whole * large * (0.6 + 0.4 * alike / size);
        links.add(new Link(own, other, from, to, weight, centresA, centresB, growth));
    }
}
