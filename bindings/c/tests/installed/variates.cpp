// variates DIST f64|f32|i64 FILE: writes 5000 variates of stream 3 of mrg32k3a. The first 1000 are single draws.
#include <fstream>
#include <string>
#include <vector>

#include <leapstream.hpp>

#include "../check.h"

template <class Item>
void write(const leapstream::distribution &dist, const char *path) {
    leapstream::engine engine = leapstream::streams("mrg32k3a").open(3);
    std::vector<Item> items(1000), rest(4000);
    for (Item &item : items) {
        item = static_cast<Item>(dist(engine));
    }
    engine.fill(dist, rest);
    items.insert(items.end(), rest.begin(), rest.end());
    std::ofstream(path, std::ios::binary).write(reinterpret_cast<const char *>(items.data()), 5000 * sizeof(Item));
}

int main(int argc, char **argv) {
    CHECK(argc == 4);
    const std::string type = argv[2];
    (type == "f64" ? write<double> : type == "f32" ? write<float> : write<std::int64_t>)(leapstream::distribution(argv[1]), argv[3]);
}
