// Exact, numbered streams of classic random number generators, for C++17. Link with -lleapstream_c.
//
// Methods do what the functions of the same names in leapstream.h do, and throw leapstream::error.

#ifndef LEAPSTREAM_HPP
#define LEAPSTREAM_HPP

#include <cstddef>
#include <cstdint>
#include <iomanip>
#include <istream>
#include <iterator>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

#include "leapstream.h"

namespace leapstream {

class error : public std::runtime_error {
public:
    error(leapstream_status status, const std::string &cause) : std::runtime_error(cause), status_(status) {}

    leapstream_status status() const noexcept { return status_; }

private:
    leapstream_status status_;
};

namespace detail {

struct deleter {
    void operator()(leapstream_stream *stream) const noexcept { leapstream_free(stream); }
    void operator()(char *text) const noexcept { leapstream_text_free(text); }
};

using stream_ptr = std::unique_ptr<leapstream_stream, deleter>;

template <class Number>
using if_integer = std::enable_if_t<std::is_integral_v<Number>, int>;

inline void check(leapstream_status status) {
    if (status != LEAPSTREAM_OK) {
        throw error(status, leapstream_error());
    }
}

inline const char *c_text(const std::string &text) {
    if (text.find('\0') != std::string::npos) {
        throw error(LEAPSTREAM_BAD_REQUEST, "a text holds a NUL");
    }
    return text.c_str();
}

inline const char *c_text(const std::optional<std::string> &text) { return text ? c_text(*text) : nullptr; }

// Calls a function whose last parameter receives a new object, and owns that.
template <class Object, class Function, class... Arguments>
std::unique_ptr<Object, deleter> create(Function function, Arguments... arguments) {
    Object *object = nullptr;
    check(function(arguments..., &object));
    return std::unique_ptr<Object, deleter>(object);
}

// Calls a function whose last parameter receives a number.
template <class Item>
Item drawn(leapstream_status (*function)(leapstream_stream *, Item *), leapstream_stream *stream) {
    Item item;
    check(function(stream, &item));
    return item;
}

}  // namespace detail

class engine;

// A distribution as the program's --dist takes it, such as "gamma:shape=2.5,scale=3". Unlike those of <random>, it has
// the same variates with every compiler. It keeps no state, so threads may share it, and a copy shares its table.
class distribution {
public:
    explicit distribution(const std::string &text) {
        leapstream_dist *made = nullptr;
        detail::check(leapstream_dist_new(detail::c_text(text), &made));
        dist_.reset(made, leapstream_dist_free);
    }

    // The same as source.sample(*this).
    double operator()(engine &source) const;

private:
    friend class engine;

    std::shared_ptr<const leapstream_dist> dist_;
};

// One stream, and a uniform random bit generator for <random> and <algorithm>. It is for one thread at a
// time, but any number may call its const methods or copy it at once. One that has been moved from throws
// until it is assigned to.
//
// operator() reads the library's buffer in place. The library learns how far only when the engine is
// settled, which every other method does first. A const method settles a copy.
class engine {
public:
    using result_type = std::uint32_t;

    static constexpr result_type min() noexcept { return 0; }
    static constexpr result_type max() noexcept { return UINT32_MAX; }

    // Stream 0 of mrg32k3a.
    engine();

    engine(const engine &other) : stream_(other.stream_ ? other.settled_copy() : nullptr) {}
    engine(engine &&other) noexcept { swap(other); }

    engine &operator=(engine other) noexcept {
        swap(other);
        return *this;
    }

    void swap(engine &other) noexcept {
        std::swap(next_, other.next_);
        std::swap(end_, other.end_);
        std::swap(first_, other.first_);
        std::swap(stream_, other.stream_);
    }

    // The next word, as `--emit packed`. Like all draws it throws at the stream's end.
    result_type operator()() {
        // Both paths end in the one store, so that a caller's loop can keep next_ in a register.
        const draw drawn = next_ == end_ ? unbuffered_draw() : draw{*next_, next_ + 1};
        next_ = drawn.next;
        return drawn.word;
    }

    // Two words, the first on top.
    std::uint64_t next_u64() {
        const std::uint64_t first = (*this)();
        return first << 32 | (*this)();
    }

    double next_uniform() { return detail::drawn(leapstream_try_uniform, settle()); }
    double next_f64() { return detail::drawn(leapstream_try_f64, settle()); }
    std::uint64_t next_value() { return detail::drawn(leapstream_try_value, settle()); }

    // The next items of the kind `emit`. It throws, and draws nothing, unless they all lie in the stream.
    void fill(const char *emit, std::uint32_t *out, std::size_t count) {
        detail::check(leapstream_fill_u32(settle(), emit, out, count));
    }

    void fill(const char *emit, std::uint64_t *out, std::size_t count) {
        detail::check(leapstream_fill_u64(settle(), emit, out, count));
    }

    void fill(const char *emit, float *out, std::size_t count) {
        detail::check(leapstream_fill_f32(settle(), emit, out, count));
    }

    void fill(const char *emit, double *out, std::size_t count) {
        detail::check(leapstream_fill_f64(settle(), emit, out, count));
    }

    // The same for a vector, an array or a span.
    template <class Items>
    void fill(const char *emit, Items &&out) {
        fill(emit, std::data(out), std::size(out));
    }

    // The next variate. A double holds every one exactly, but for those of "integer" past 2^53.
    double sample(const distribution &dist) {
        double variate;
        detail::check(leapstream_try_sample(settle(), dist.dist_.get(), &variate));
        return variate;
    }

    // The next variates: doubles, floats for type=f32, or integers for a discrete distribution.
    void fill(const distribution &dist, double *out, std::size_t count) {
        detail::check(leapstream_fill_variates_f64(settle(), dist.dist_.get(), out, count));
    }

    void fill(const distribution &dist, float *out, std::size_t count) {
        detail::check(leapstream_fill_variates_f32(settle(), dist.dist_.get(), out, count));
    }

    void fill(const distribution &dist, std::int64_t *out, std::size_t count) {
        detail::check(leapstream_fill_variates_i64(settle(), dist.dist_.get(), out, count));
    }

    void fill(const distribution &dist, std::uint64_t *out, std::size_t count) {
        detail::check(leapstream_fill_variates_u64(settle(), dist.dist_.get(), out, count));
    }

    template <class Items>
    void fill(const distribution &dist, Items &&out) {
        fill(dist, std::data(out), std::size(out));
    }

    // Passes over so many words, by a jump.
    void discard(unsigned long long words) { detail::check(leapstream_discard_words(settle(), words)); }

    // Moves by so many values, such as "2^100" or "-5".
    void advance(const std::string &values) {
        detail::check(leapstream_advance(settle(), detail::c_text(values)));
    }

    template <class Number, detail::if_integer<Number> = 0>
    void advance(Number values) {
        advance(std::to_string(values));
    }

    void set_substream(std::uint64_t number) { detail::check(leapstream_set_substream(settle(), number)); }
    void next_substream() { detail::check(leapstream_next_substream(settle())); }
    void reset_substream() { detail::check(leapstream_reset_substream(settle())); }
    void set_antithetic(bool antithetic) { detail::check(leapstream_set_antithetic(settle(), antithetic)); }

    bool overran() const { return leapstream_overran(view().stream); }
    std::string position() const { return detail::create<char>(leapstream_position, view().stream).get(); }
    std::string save() const { return detail::create<char>(leapstream_save, view().stream).get(); }

    static engine restore(const std::string &saved) {
        return engine(detail::create<leapstream_stream>(leapstream_restore, detail::c_text(saved)));
    }

    // Whether both are the same stream at the same place. If their positions agree, it costs two jumps.
    friend bool operator==(const engine &first, const engine &second) {
        return leapstream_equal(first.view().stream, second.view().stream);
    }

    friend bool operator!=(const engine &first, const engine &second) { return !(first == second); }

    // Writes save() in quotes, since a recording's name may hold spaces.
    friend std::ostream &operator<<(std::ostream &out, const engine &written) {
        out.width(0);
        return out << std::quoted(written.save());
    }

    // As with the standard engines, bad input sets failbit and leaves the engine as it was.
    friend std::istream &operator>>(std::istream &in, engine &read) {
        std::string saved;
        if (in >> std::ws >> std::quoted(saved)) {
            try {
                read = restore(saved);
            } catch (const error &) {
                in.setstate(std::ios::failbit);
            }
        }
        return in;
    }

private:
    friend class streams;

    // A word, and what next_ is after it.
    struct draw {
        result_type word;
        const result_type *next;
    };

    // A stream that stands where the engine does, and its owner if it had to be copied.
    struct settled_view {
        const leapstream_stream *stream;
        detail::stream_ptr copy;
    };

    explicit engine(detail::stream_ptr stream) noexcept : stream_(std::move(stream)) {}

    leapstream_stream *unsettled() const {
        if (!stream_) {
            throw error(LEAPSTREAM_BAD_REQUEST, "the engine has been moved from");
        }
        return stream_.get();
    }

    void report_taken(leapstream_stream *stream) const {
        if (next_ != first_) {
            detail::check(leapstream_discard_words(stream, static_cast<std::uint64_t>(next_ - first_)));
        }
    }

    leapstream_stream *settle() {
        leapstream_stream *stream = unsettled();
        report_taken(stream);
        first_ = next_ = end_ = nullptr;
        return stream;
    }

    detail::stream_ptr settled_copy() const {
        auto copy = detail::create<leapstream_stream>(leapstream_clone, unsettled());
        report_taken(copy.get());
        return copy;
    }

    settled_view view() const {
        if (next_ == first_) {
            return {unsettled(), nullptr};
        }
        auto copy = settled_copy();
        return {copy.get(), std::move(copy)};
    }

#ifdef __GNUC__
    __attribute__((cold, noinline))
#endif
    draw unbuffered_draw() {
        leapstream_stream *stream = settle();
        const result_type word = detail::drawn(leapstream_try_u32, stream);
        std::size_t count = 0;
        first_ = leapstream_buffered_words(stream, &count);
        end_ = first_ + count;
        return {word, first_};
    }

    // The library's buffered words go from first_ to end_, and those before next_ have been taken.
    const result_type *next_ = nullptr;
    const result_type *end_ = nullptr;
    const result_type *first_ = nullptr;
    detail::stream_ptr stream_;
};

// They read as the program's options of these names.
struct options {
    std::optional<std::string> seed = std::nullopt;
    std::optional<std::string> state = std::nullopt;
    std::optional<std::string> spacing = std::nullopt;
    bool allow_overlap = false;
};

// The numbered streams of a generator. Threads may share it, and a copy shares its tables.
class streams {
public:
    explicit streams(const std::string &generator, const options &chosen = {}) {
        using detail::c_text;
        leapstream_streams *made = nullptr;
        detail::check(leapstream_streams_new(
            c_text(generator), c_text(chosen.seed), c_text(chosen.state), c_text(chosen.spacing), &made));
        streams_.reset(made, leapstream_streams_free);
        detail::check(leapstream_streams_allow_overlap(made, chosen.allow_overlap));
    }

    template <class Number, detail::if_integer<Number> = 0>
    streams(const std::string &generator, Number seed) : streams(generator, options{std::to_string(seed)}) {}

    // Stream `number`, counted from 0, at its start. It may outlive these streams.
    engine open(std::uint64_t number) const {
        return engine(detail::create<leapstream_stream>(leapstream_open, streams_.get(), number));
    }

    // The generator's one sequence, for a program that numbers no streams. It starts as stream 0, and runs on.
    engine sequence() const {
        return engine(detail::create<leapstream_stream>(leapstream_open_sequence, streams_.get()));
    }

private:
    std::shared_ptr<const leapstream_streams> streams_;
};

inline double distribution::operator()(engine &source) const { return source.sample(*this); }

inline engine::engine() {
    static const streams usual("mrg32k3a");
    *this = usual.open(0);
}

}  // namespace leapstream

#endif
