package io.lading.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lading.LadingException;
import io.lading.PrintableText;
import io.lading.ProcessCapacity;
import io.lading.QuantityFormat;
import io.lading.SpecException;
import io.lading.cli.access.AuditCommand;
import io.lading.cli.access.TenantCommand;
import io.lading.cli.access.TokenCommand;
import io.lading.cli.base.ExitStatus;
import io.lading.cli.base.Subcommand;
import io.lading.cli.inspect.CostsCommand;
import io.lading.cli.inspect.DeliveriesCommand;
import io.lading.cli.inspect.FilesCommand;
import io.lading.cli.inspect.QueryCommand;
import io.lading.cli.inspect.RunsCommand;
import io.lading.cli.inspect.ShowCommand;
import io.lading.cli.inspect.StatusCommand;
import io.lading.cli.load.ApplyCommand;
import io.lading.cli.load.EstimateCommand;
import io.lading.cli.load.IngestCommand;
import io.lading.cli.load.PreviewCommand;
import io.lading.cli.load.RunCommand;
import io.lading.cli.manage.ConfirmDeletesCommand;
import io.lading.cli.manage.DeleteCommand;
import io.lading.cli.manage.DismissCommand;
import io.lading.cli.manage.MaintainCommand;
import io.lading.cli.manage.PauseCommand;
import io.lading.cli.manage.ReloadCommand;
import io.lading.cli.manage.ResetCommand;
import io.lading.cli.manage.ResumeCommand;
import io.lading.cli.manage.RetryCommand;
import io.lading.cli.manage.SchemaCommand;
import io.lading.cli.manage.UnloadCommand;
import io.lading.cli.manage.VerifyCommand;
import io.lading.home.HomeLocation;
import io.lading.settings.Settings;
import io.lading.spark.SparkExecutorEntryPoint;
import io.lading.spec.parse.SpellingSuggestion;
import io.lading.spec.source.PathGlob;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The command line. */
@Command(
    name = "lading",
    description = "Loads files into Apache Iceberg tables, exactly once.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  lading preview s3://vendor/bills",
      "  lading ingest s3://vendor/bills --table raw.bills",
      "  lading files raw.bills --status FAILED",
      "  lading query \"select count(*) from raw.bills\"",
      "  lading ingest --help"
    },
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Lading.VersionProvider.class,
    usageHelpAutoWidth = true)
public final class Lading implements Subcommand.Root {
  private static final List<Class<?>> COMMANDS =
      List.of(
          IngestCommand.class,
          PreviewCommand.class,
          EstimateCommand.class,
          ApplyCommand.class,
          RunCommand.class,
          ShowCommand.class,
          QueryCommand.class,
          StatusCommand.class,
          RunsCommand.class,
          FilesCommand.class,
          DeliveriesCommand.class,
          CostsCommand.class,
          RetryCommand.class,
          ReloadCommand.class,
          DismissCommand.class,
          UnloadCommand.class,
          ResetCommand.class,
          ConfirmDeletesCommand.class,
          PauseCommand.class,
          ResumeCommand.class,
          DeleteCommand.class,
          SchemaCommand.class,
          VerifyCommand.class,
          MaintainCommand.class,
          RelocateCommand.class,
          ServeCommand.class,
          TenantCommand.class,
          TokenCommand.class,
          AuditCommand.class,
          CompletionCommand.class,
          JsonSchemaCommand.class,
          DispatchCommand.class,
          DiscoverMain.class,
          ReconcileMain.class,
          ProcessShardMain.class,
          FinalizeMain.class);

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show stack traces and the libraries' logs.")
  private boolean verbose;

  private final Settings settings;

  private Lading(Settings settings) {
    this.settings = settings;
  }

  public static void main(String[] args) {
    ProcessCapacity.ofThisProcess().limitLibraryPools();
    if (SparkExecutorEntryPoint.isCalled(List.of(args), System.getenv())) {
      SparkExecutorEntryPoint.run(System.getenv());
      return;
    }
    if (!List.of(args).contains("--verbose")) {
      silenceLibraries();
    }
    LibraryWarmup.start(args.length > 0 ? args[0] : "");
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8)));
    PrintWriter err = new PrintWriter(System.err, true, UTF_8);
    // Whatever a library prints must not end up among the results.
    System.setOut(System.err);
    // Not -XX:ExitOnOutOfMemoryError, whose exit status of 3 would say that the run had finished.
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, e) -> die(e, err, List.of(args).contains("--verbose")));
    System.exit(run(System.getenv(), out, err, args));
  }

  /** Also saves the time that Log4j takes to start. */
  static void silenceLibraries() {
    System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
    System.setProperty("slf4j.internal.verbosity", "ERROR");
    System.setProperty("lading.log.level", "off");
    // Any class will do. It takes the place of the file that gives java.util.logging a handler.
    System.setProperty("java.util.logging.config.class", Object.class.getName());
  }

  /** Ends at once, as a kill would. The next worker takes over, and looks for the file to blame. */
  private static void die(Throwable e, PrintWriter err, boolean verbose) {
    try {
      err.println(
          e instanceof OutOfMemoryError
              ? "error: "
                  + ProcessCapacity.OUT_OF_MEMORY
                  + " A file that keeps causing this is failed."
              : "error: " + PrintableText.line(unexpected(e)));
      if (verbose) {
        e.printStackTrace(err);
      }
      err.flush();
    } finally {
      Runtime.getRuntime().halt(ExitStatus.COULD_NOT_FINISH);
    }
  }

  private static String unexpected(Throwable e) {
    return "Unexpected failure: " + e + ". Add --verbose to see where.";
  }

  /** Runs one stage's command, as its own main does. */
  static void main(String command, String[] args) {
    main(Stream.concat(Stream.of(command), Arrays.stream(args)).toArray(String[]::new));
  }

  /** Runs a command line, and gives its exit status. */
  public static int run(
      Map<String, String> environment, PrintWriter out, PrintWriter err, String... args) {
    Lading lading = new Lading(new Settings(HomeLocation.withRealHome(environment)));
    int status =
        describe(lading, commandsFor(args))
            .setOut(out)
            .setErr(err)
            .setParameterExceptionHandler((e, unused) -> wrongUsage(e))
            .setExecutionExceptionHandler((e, command, unused) -> lading.failed(e, command))
            .execute(args);
    out.flush();
    err.flush();
    return status;
  }

  static CommandLine describeAll(Settings settings) {
    return describe(new Lading(settings), COMMANDS);
  }

  private static CommandLine describe(Lading lading, List<Class<?>> commands) {
    CommandLine line = new CommandLine(lading);
    commands.forEach(line::addSubcommand);
    return line.setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .registerConverter(LocalDate.class, parsing(QuantityFormat::date))
        .registerConverter(Duration.class, parsing(QuantityFormat::duration))
        .registerConverter(PathGlob.class, parsing(PathGlob::new));
  }

  /** Describing every command to the parser takes longer than some of them run. */
  private static List<Class<?>> commandsFor(String[] args) {
    return COMMANDS.stream()
        .filter(
            command ->
                args.length > 0 && command.getAnnotation(Command.class).name().equals(args[0]))
        .findFirst()
        .<List<Class<?>>>map(List::of)
        .orElse(COMMANDS);
  }

  /** An empty value is none, which spares a template the logic to leave an option out. */
  private static <T> CommandLine.ITypeConverter<T> parsing(Function<String, T> parser) {
    return text -> {
      try {
        return text.isEmpty() ? null : parser.apply(text);
      } catch (IllegalArgumentException e) {
        throw new CommandLine.TypeConversionException("'%s': %s".formatted(text, e.getMessage()));
      }
    };
  }

  private static int wrongUsage(CommandLine.ParameterException e) {
    CommandLine command = e.getCommandLine();
    if (String.valueOf(e.getMessage()).equals("Missing required subcommand")) {
      command.usage(command.getErr());
      return ExitStatus.WRONG_USAGE;
    }
    String hint =
        e instanceof CommandLine.UnmatchedArgumentException unknown
                && !unknown.getSuggestions().isEmpty()
            ? SpellingSuggestion.didYouMean(unknown.getUnmatched().get(0), unknown.getSuggestions())
            : "";
    command
        .getErr()
        .printf(
            "error: %s.%s See: %s --help%n",
            PrintableText.line(String.valueOf(e.getMessage())),
            hint,
            command.getCommandSpec().qualifiedName());
    return ExitStatus.WRONG_USAGE;
  }

  private int failed(Exception e, CommandLine command) {
    String message =
        e instanceof LadingException || ExceptionUtils.indexOfType(e, OutOfMemoryError.class) >= 0
            ? LadingException.reason(e)
            : unexpected(e);
    if (command.getCommand() instanceof StageCommand stage) {
      stage.log().error(message);
    } else {
      command.getErr().println("error: " + PrintableText.line(message));
    }
    if (verbose) {
      e.printStackTrace(command.getErr());
    }
    return e instanceof SpecException ? ExitStatus.WRONG_USAGE : ExitStatus.COULD_NOT_FINISH;
  }

  @Override
  public Settings settings() {
    return settings;
  }

  static final class VersionProvider implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "lading "
            + Objects.toString(
                Lading.class.getPackage().getImplementationVersion(), "(not packaged)")
      };
    }
  }
}
