// For each text, prints the first error of javac's parser as "line: message", or nothing. NUL ends both.

import com.sun.source.util.JavacTask;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticListener;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

class Oracle {
    /** A task takes longer to set up than a file to parse. */
    static final int FILES_PER_TASK = 100;

    static class Source extends SimpleJavaFileObject {
        final String text;
        String complaint = "";

        Source(int number, String text) {
            super(URI.create("string:///" + number + ".java"), Kind.SOURCE);
            this.text = text;
        }

        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            return text;
        }
    }

    public static void main(String[] arguments) throws Exception {
        var sources = new ArrayList<Source>();
        String[] texts = new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\0", -1);
        for (int index = 0; index < texts.length - 1; index++) sources.add(new Source(index, texts[index]));
        DiagnosticListener<JavaFileObject> listener = found -> {
            if (found.getKind() == Diagnostic.Kind.ERROR
                    && found.getSource() instanceof Source source
                    && source.complaint.isEmpty()) {
                source.complaint = found.getLineNumber() + ": " + found.getMessage(Locale.ROOT);
            }
        };
        var compiler = ToolProvider.getSystemJavaCompiler();
        var options = List.of("-proc:none", "-Xmaxerrs", "1000000000");
        for (int start = 0; start < sources.size(); start += FILES_PER_TASK) {
            var some = sources.subList(start, Math.min(sources.size(), start + FILES_PER_TASK));
            ((JavacTask) compiler.getTask(null, null, listener, options, null, some)).parse();
        }
        for (Source source : sources) System.out.print(source.complaint + "\0");
        System.out.flush();
    }
}
