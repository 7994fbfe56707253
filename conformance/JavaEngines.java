// Runs Jena's rule engine and Pellet for java_engines.py. A virtual machine is slow to start, so
// one serves all cases. Each line of input is an engine's name and a folder with its files. The
// answer is N-Triples, and then a line that starts with #.

import com.hp.hpl.jena.graph.Triple;
import com.hp.hpl.jena.rdf.model.*;
import com.hp.hpl.jena.reasoner.rulesys.*;
import java.io.*;
import java.nio.file.*;
import org.mindswap.pellet.jena.*;

public class JavaEngines {
    public static void main(String[] arguments) throws IOException {
        PrintStream answers = System.out;
        // Jena's print() and Pellet's log would otherwise come between the triples.
        System.setOut(System.err);
        BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, "UTF-8"));
        for (String line; (line = requests.readLine()) != null; ) {
            String[] words = line.split(" ", 2);
            try {
                Path folder = Path.of(words[1]);
                Model data = ModelFactory.createDefaultModel();
                data.read(new StringReader(Files.readString(folder.resolve("data.nt"))), "", "N-TRIPLE");
                Model all = words[0].equals("jena") ? jena(folder, data) : pellet(data);
                for (Statement each : all.listStatements().toList()) {
                    write(each, answers);
                }
                answers.println("# done");
            } catch (Exception | StackOverflowError failure) {
                answers.println("# " + failure.toString().replaceAll("\\s+", " "));
            }
            answers.flush();
        }
    }

    static Model jena(Path folder, Model data) throws IOException {
        BufferedReader text = Files.newBufferedReader(folder.resolve("rules.txt"));
        Rule.Parser parser = Rule.rulesParserFromReader(text);
        return ModelFactory.createInfModel(new GenericRuleReasoner(Rule.parseRules(parser)), data);
    }

    static Model pellet(Model data) {
        InfModel all = ModelFactory.createInfModel(PelletReasonerFactory.theInstance().create(), data);
        if (!((PelletInfGraph) all.getGraph()).isConsistent()) {
            throw new IllegalStateException("inconsistent");
        }
        return all;
    }

    /** An engine may derive what RDF cannot hold, such as a literal as a subject. */
    static void write(Statement statement, PrintStream answers) {
        Triple triple = statement.asTriple();
        if (!triple.getSubject().isLiteral() && triple.getPredicate().isURI()) {
            ModelFactory.createDefaultModel().add(statement).write(answers, "N-TRIPLE");
        }
    }
}
