// The worker for javac's own parser. ../worker/src/lib.rs describes the commands.

import com.sun.source.tree.IfTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.file.JavacFileManager;
import com.sun.tools.javac.parser.ParserFactory;
import com.sun.tools.javac.util.Context;
import com.sun.tools.javac.util.Log;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

class Javac {
    static final List<String> sources = new ArrayList<>();
    static ParserFactory factory;
    static Log log;

    /** Without documentation comments, end positions or a table of lines. */
    static Tree parse(String source) {
        return factory.newParser(source, false, false, false).parseCompilationUnit();
    }

    static String digest(String source) {
        int errors = log.nerrors;
        var found = new ArrayList<String>();
        var scanner = new TreeScanner<Void, Void>() {
            @Override
            public Void scan(Tree node, Void nothing) {
                if (node instanceof IfTree) found.add("if@0 ");
                if (node instanceof ReturnTree) found.add("return@0 ");
                return super.scan(node, nothing);
            }
        };
        scanner.scan(parse(source), null);
        found.sort(null);
        return log.nerrors > errors ? "-a syntax error" : "+" + String.join("", found) + ".";
    }

    static double cpuSeconds(int passes) {
        var threads = ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadCpuTime();
        for (; passes > 0; passes--) sources.forEach(Javac::parse);
        return (threads.getCurrentThreadCpuTime() - before) / 1e9;
    }

    public static void main(String[] arguments) throws Exception {
        var context = new Context();
        JavacFileManager.preRegister(context);
        factory = ParserFactory.instance(context);
        log = Log.instance(context);
        for (String path : Files.readAllLines(Path.of(arguments[0]))) sources.add(Files.readString(Path.of(path)));
        var lines = new BufferedReader(new InputStreamReader(System.in));
        for (String line; (line = lines.readLine()) != null; ) {
            String[] words = line.split(" ");
            switch (words[0]) {
                case "digest" -> sources.forEach(source -> System.out.println(digest(source)));
                case "time" -> System.out.println(cpuSeconds(Integer.parseInt(words[2])));
                case "once" -> System.out.println(cpuSeconds(1) + " -");
                default -> throw new IllegalArgumentException(line);
            }
        }
    }
}
