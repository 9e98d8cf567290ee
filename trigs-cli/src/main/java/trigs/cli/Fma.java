package trigs.cli;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/**
 * Whether the processor has fused multiply-add. The CPU back end and the metrics are built on it, and without it Java
 * computes each one with BigDecimal, so slowly that a command seems to hang.
 */
final class Fma {
    static final String MISSING = "this processor has no FMA instructions";
    static final String REMEDY = "In a virtual machine, pass the host's CPU model through (QEMU: -cpu host)."
            + " Otherwise use a processor from 2013 or later";

    private Fma() {}

    /** A JVM that does not say is taken to have it. */
    static boolean isAvailable() {
        try {
            HotSpotDiagnosticMXBean jvm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return jvm == null || Boolean.parseBoolean(jvm.getVMOption("UseFMA").getValue());
        } catch (IllegalArgumentException noSuchOption) {
            return true;
        }
    }
}
