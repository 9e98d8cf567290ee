package trigs.capture.files;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import trigs.api.Internal;

/**
 * Pairs two lists of camera names by what the names say, never by their order.
 *
 * @param pairs from names of the first list to names of the second
 * @param exact whether the names differ in nothing but case and leading zeros
 */
@Internal
public record NamePairing(Map<String, String> pairs, boolean exact) {
    /** A run of digits, or a word, which also ends where a capital follows a small letter. */
    private static final Pattern WORD = Pattern.compile("\\d+|\\p{Lu}+\\p{Ll}*|\\p{L}[\\p{Ll}\\p{Lo}]*");

    /** A rig has fewer cameras than this. Longer lists are photos or frames, and comparing them all is slow. */
    private static final int MAX_LOOSE = 1000;

    /** Pairs only names that are spelt alike. */
    public static NamePairing exact(Collection<String> first, Collection<String> second) {
        ByCamera<String> others = ByCamera.of(second);
        Map<String, String> pairs = new LinkedHashMap<>();
        first.forEach(name -> others.spelling(name).ifPresent(other -> pairs.put(name, other)));
        return new NamePairing(pairs, true);
    }

    /**
     * Where no names are spelt alike, one may contain the other, as hd_00_03 contains 00_03. Or names may agree in the part that
     * varies, as image1 and image2 do with cam01 and cam02, or with cam00 and cam01 if both count without a gap. A rule
     * must pair all of one list, one to one.
     */
    public static NamePairing of(Collection<String> first, Collection<String> second) {
        NamePairing exact = exact(first, second);
        int shorter = Math.min(first.size(), second.size());
        if (!exact.pairs.isEmpty() || shorter < 2 || Math.max(first.size(), second.size()) > MAX_LOOSE) {
            return exact;
        }
        Map<String, String> pairs = pair(words(first), words(second), NamePairing::eitherContains);
        // Any two series of numbers share some, so the rule by numbers also needs most of the longer list.
        if (!isComplete(pairs, shorter) && 2 * shorter > Math.max(first.size(), second.size())) {
            pairs = pair(varyingWords(first), varyingWords(second), List::equals);
        }
        if (!isComplete(pairs, shorter) && first.size() == second.size()) {
            pairs = pair(countedFromZero(first), countedFromZero(second), (a, b) -> !a.isEmpty() && a.equals(b));
        }
        return isComplete(pairs, shorter) ? new NamePairing(pairs, false) : exact;
    }

    /** The name whose words come first in a text, as cam1 does in int_cam01_02. Of two that start together, the longer. */
    public static Optional<String> firstWithin(String text, Collection<String> names) {
        List<String> own = words(List.of(text)).getOrDefault(text, List.of());
        ToIntFunction<Map.Entry<String, List<String>>> start = name -> Collections.indexOfSubList(own, name.getValue());
        return words(names).entrySet().stream()
                .filter(name -> !name.getValue().isEmpty() && start.applyAsInt(name) >= 0)
                .min(Comparator.comparingInt(start)
                        .thenComparingInt(name -> -name.getValue().size()))
                .map(Map.Entry::getKey);
    }

    /** Lists the pairs for a message. */
    public String describe() {
        return Names.list(pairs.entrySet().stream()
                .map(pair -> pair.getKey() + " with " + pair.getValue())
                .toList());
    }

    private static boolean isComplete(Map<String, String> pairs, int count) {
        return pairs.size() == count && Set.copyOf(pairs.values()).size() == count;
    }

    private static boolean eitherContains(List<String> a, List<String> b) {
        return !a.isEmpty()
                && !b.isEmpty()
                && (Collections.indexOfSubList(a, b) >= 0 || Collections.indexOfSubList(b, a) >= 0);
    }

    private static Map<String, String> pair(
            Map<String, List<String>> first,
            Map<String, List<String>> second,
            BiPredicate<List<String>, List<String>> alike) {
        Map<String, String> pairs = new LinkedHashMap<>();
        first.forEach((name, words) -> {
            List<String> matches = second.entrySet().stream()
                    .filter(other -> alike.test(words, other.getValue()))
                    .map(Map.Entry::getKey)
                    .toList();
            if (matches.size() == 1) {
                pairs.put(name, matches.get(0));
            }
        });
        return pairs;
    }

    private static Map<String, List<String>> words(Collection<String> names) {
        return names.stream()
                .collect(Collectors.toMap(
                        Function.identity(),
                        name -> WORD.matcher(name)
                                .results()
                                .map(word -> Names.sortKey(word.group()))
                                .toList(),
                        (one, same) -> one,
                        LinkedHashMap::new));
    }

    /** Each name's words, without those that all the names begin or end with. */
    private static Map<String, List<String>> varyingWords(Collection<String> names) {
        Map<String, List<String>> words = words(names);
        while (allShare(words.values(), list -> list.get(0))) {
            words.replaceAll((name, list) -> list.subList(1, list.size()));
        }
        while (allShare(words.values(), list -> list.get(list.size() - 1))) {
            words.replaceAll((name, list) -> list.subList(0, list.size() - 1));
        }
        return words;
    }

    /** Each name's place in a series that counts from 0 or from 1 without a gap. Empty lists if the names are no such series. */
    private static Map<String, List<String>> countedFromZero(Collection<String> names) {
        Map<String, List<String>> words = varyingWords(names);
        int from = words.containsValue(List.of(Names.sortKey("0"))) ? 0 : 1;
        List<List<String>> series = IntStream.range(from, from + names.size())
                .mapToObj(number -> List.of(Names.sortKey(String.valueOf(number))))
                .toList();
        boolean counted = words.values().containsAll(series);
        words.replaceAll((name, own) -> counted ? List.of(String.valueOf(series.indexOf(own))) : List.of());
        return words;
    }

    private static boolean allShare(Collection<List<String>> lists, Function<List<String>, String> word) {
        return lists.stream().noneMatch(List::isEmpty)
                && lists.stream().map(word).distinct().count() == 1;
    }
}
