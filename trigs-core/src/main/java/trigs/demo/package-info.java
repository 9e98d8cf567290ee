/**
 * Ray-traces a small capture, for the demo and for tests.
 *
 * <p>Start at {@link DemoCapture}. May use every layer of core.
 */
package trigs.demo;
