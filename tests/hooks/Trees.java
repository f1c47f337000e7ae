// Prints the trees of a parser that ANTLR has generated: `Trees LANGUAGE START FILE...`.
// A line is `(` and a rule, `)`, or `"` and a token. Each file ends with `accepted` or `rejected`.
import java.io.*;
import java.nio.charset.StandardCharsets;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.*;

class Trees {
    public static void main(String[] arguments) throws Exception {
        var out = new PrintWriter(System.out, false, StandardCharsets.UTF_8);
        for (int index = 2; index < arguments.length; index++) {
            var lexer = (Lexer) Class.forName(arguments[0] + "Lexer")
                .getConstructor(CharStream.class).newInstance(CharStreams.fromFileName(arguments[index]));
            var parser = (Parser) Class.forName(arguments[0] + "Parser")
                .getConstructor(TokenStream.class).newInstance(new CommonTokenStream(lexer));
            boolean[] failed = {false};
            for (Recognizer<?, ?> recognizer : new Recognizer<?, ?>[] {lexer, parser}) {
                recognizer.removeErrorListeners();
                recognizer.addErrorListener(new BaseErrorListener() {
                    public void syntaxError(Recognizer<?, ?> r, Object o, int l, int c, String m, RecognitionException e) {
                        failed[0] = true;
                    }
                });
            }
            print((ParseTree) parser.getClass().getMethod(arguments[1]).invoke(parser), parser, out);
            out.print(failed[0] ? "rejected\n" : "accepted\n");
        }
        out.flush();
    }

    static void print(ParseTree tree, Parser parser, PrintWriter out) {
        if (tree instanceof RuleContext rule) {
            out.print("(" + parser.getRuleNames()[rule.getRuleIndex()] + "\n");
            for (int child = 0; child < tree.getChildCount(); child++) print(tree.getChild(child), parser, out);
            out.print(")\n");
        } else if (((TerminalNode) tree).getSymbol().getType() != Token.EOF) {
            out.print("\"" + tree.getText().replace('\n', '\0') + "\n");
        }
    }
}
