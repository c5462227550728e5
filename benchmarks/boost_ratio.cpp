// Times Boost's maximum_cycle_ratio. Standard input has 64-bit integers: the numbers of events and
// processes, then each process's source, target, minimum and tokens. Prints the ratio and seconds.
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/howard_cycle_ratio.hpp>

#include <chrono>
#include <cstdint>
#include <cstdio>

using Weights = boost::property<boost::edge_weight_t, double, boost::property<boost::edge_weight2_t, double>>;
using Graph = boost::adjacency_list<boost::vecS, boost::vecS, boost::directedS, boost::no_property, Weights>;

int main() {
    std::int64_t sizes[2], row[4];
    if (std::fread(sizes, sizeof sizes, 1, stdin) != 1) return 1;
    Graph graph(sizes[0]);
    for (std::int64_t process = 0; process < sizes[1]; ++process) {
        if (std::fread(row, sizeof row, 1, stdin) != 1) return 1;
        boost::add_edge(row[0], row[1], Weights(double(row[2]), double(row[3])), graph);
    }
    const auto start = std::chrono::steady_clock::now();
    const double ratio = boost::maximum_cycle_ratio(
        graph, boost::get(boost::vertex_index, graph), boost::get(boost::edge_weight, graph),
        boost::get(boost::edge_weight2, graph));
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::printf("%.17g %.9f\n", ratio, taken.count());
}
