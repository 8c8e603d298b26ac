package dev.thimble.agent.output;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the agent gives an output.
 *
 * @param name the output's name, safe in a file name, and the same from run to run
 * @param device the board's name
 * @param state the locked state folder, or null if nothing is to be kept
 * @param stdout standard output
 * @param status the agent's own counters
 * @param streams every stream of the configuration
 */
public record OutputContext(
    String name,
    String device,
    @Nullable Path state,
    PrintWriter stdout,
    Status status,
    List<StreamInfo> streams) {}
