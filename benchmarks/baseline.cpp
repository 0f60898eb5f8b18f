// Phases 1 to 5 of the paper in plain tuned C++: the stated baseline for speed.
//   c++ -O3 -std=c++17 baseline.cpp -o baseline && ringfast generate uniform 160 7000 | ./baseline
// Prints the ADM count and the median microseconds from arcs in memory to segments in chains.
// It keeps an n x n table, checks no input and packs no wavelengths. --dump prints the segments.
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <vector>
using namespace std;

struct Solver {
    int n, m, words, chains = 0, open_chains = 0;
    const vector<int>&origin, &end;
    vector<int> top, below, surplus;  // a stack of unused arcs for each (origin, end)
    vector<uint64_t> out, in;         // bit rows: which stacks are not empty
    vector<array<int, 4>> segments;   // arc, origin, end, chain

    Solver(int n, const vector<int>& origin, const vector<int>& end)
        : n(n), m(origin.size()), words((n + 63) / 64), origin(origin), end(end), top(size_t(n) * n, -1),
          below(m), surplus(n), out(size_t(n) * words), in(size_t(n) * words) {
        segments.reserve(2 * m);
        for (int a = 0; a < m; a++) {
            int o = origin[a], t = end[a];
            below[a] = stack(o, t), stack(o, t) = a, surplus[t]++, surplus[o]--;
            out[size_t(o) * words + t / 64] |= 1ull << t % 64, in[size_t(t) * words + o / 64] |= 1ull << o % 64;
        }
    }
    int& stack(int o, int t) { return top[size_t(o) * n + t]; }
    bool has(int o, int t) { return stack(o, t) >= 0; }
    bool tight(int o, int t) { return surplus[o] < 0 && surplus[t] > 0; }
    int pop(int o, int t) {
        int a = stack(o, t);
        if ((stack(o, t) = below[a]) < 0)
            out[size_t(o) * words + t / 64] ^= 1ull << t % 64, in[size_t(t) * words + o / 64] ^= 1ull << o % 64;
        surplus[t]--, surplus[o]++;
        return a;
    }
    void emit(initializer_list<int> stops) {
        for (auto p = stops.begin(); p + 1 != stops.end(); p++) segments.push_back({pop(p[0], p[1]), p[0], p[1], chains});
        chains++, open_chains += *stops.begin() != stops.end()[-1];
    }
    // The first v in [low, high) with arcs (o, v) and (v, t), or -1.
    int via(int o, int t, int low, int high) {
        for (int w = low / 64; w * 64 < high; w++) {
            uint64_t both = out[size_t(o) * words + w] & in[size_t(t) * words + w];
            if (w == low / 64) both &= ~0ull << low % 64;
            if (both) return w * 64 + __builtin_ctzll(both) < high ? w * 64 + __builtin_ctzll(both) : -1;
        }
        return -1;
    }
    int any_out(int v) {
        for (int w = 0; w < words; w++)
            if (uint64_t bits = out[size_t(v) * words + w]) return w * 64 + __builtin_ctzll(bits);
        return -1;
    }
    void round(const vector<int>& trail, size_t from, size_t to) {
        int root = origin[trail[from]];
        for (size_t k = from; k < to; k++) {
            int a = trail[k], o = origin[a], t = end[a];
            if (o < t ? o < root && root < t : o < root || root < t) segments.push_back({a, o, root, chains++}), o = root;
            segments.push_back({a, o, t, chains});
            chains += t == root;
        }
        if (end[trail[to - 1]] != root) chains++, open_chains++;
    }
    void eulerian_rounding() {  // node n joins the open trails, in place of the paper's fake arcs
        vector<int> starts, ends(n), path, tour;
        for (int v = 0; v < n; v++) starts.insert(starts.end(), max(0, -surplus[v]), v), ends[v] = max(0, surplus[v]);
        for (int first = n; first >= 0; first--) {
            tour.clear();
            for (int v = first;;) {  // Hierholzer; ~v stands for a fake arc that leaves v
                int t = v == n ? -1 : any_out(v);
                if (t >= 0) path.push_back(pop(v, t)), v = t;
                else if (v == n && !starts.empty()) path.push_back(~n), v = starts.back(), starts.pop_back();
                else if (v < n && ends[v]) ends[v]--, path.push_back(~v), v = n;
                else if (path.empty()) break;
                else v = path.back() < 0 ? ~path.back() : origin[path.back()], tour.push_back(path.back()), path.pop_back();
            }
            reverse(tour.begin(), tour.end());
            for (size_t from = 0, to = 0; from < tour.size(); from = ++to) {
                while (to < tour.size() && tour[to] >= 0) to++;
                if (to > from) round(tour, from, to);
            }
        }
    }
    int solve() {  // every chain of phases 1 to 4 has one blue arc (end < origin): start from those
        vector<array<int, 2>> blue;
        for (int a = 0; a < m; a++)
            if (end[a] < origin[a] && stack(origin[a], end[a]) == a) blue.push_back({origin[a], end[a]});
        for (auto [o, t] : blue)
            while (has(o, t) && has(t, o)) emit({o, t, o});
        for (auto [o, t] : blue)
            for (int v; has(o, t) && (v = via(t, o, t + 1, o)) >= 0;) emit({o, t, v, o});
        for (auto [o, t] : blue)
            while (has(o, t) && tight(o, t)) emit({o, t});
        vector<uint64_t> gains(words), loses(words);
        auto mark = [&](int v) {
            gains[v / 64] = (gains[v / 64] & ~(1ull << v % 64)) | uint64_t(surplus[v] > 0) << v % 64;
            loses[v / 64] = (loses[v / 64] & ~(1ull << v % 64)) | uint64_t(surplus[v] < 0) << v % 64;
        };
        auto first = [&](const uint64_t* row, const vector<uint64_t>& mask, int low, int high) {
            for (int w = low / 64; w * 64 < high; w++)
                if (uint64_t both = row[w] & mask[w] & (w == low / 64 ? ~0ull << low % 64 : ~0ull))
                    return w * 64 + __builtin_ctzll(both) < high ? w * 64 + __builtin_ctzll(both) : -1;
            return -1;
        };
        for (int v = 0; v < n; v++) mark(v);
        for (auto [o, t] : blue) {
            for (int v; has(o, t) && surplus[o] < 0 && (v = first(&out[size_t(t) * words], gains, t + 1, o)) >= 0;)
                emit({o, t, v}), mark(o), mark(v);
            for (int v; has(o, t) && surplus[t] > 0 && (v = first(&in[size_t(o) * words], loses, t + 1, o)) >= 0;)
                emit({v, o, t}), mark(v), mark(t);
        }
        eulerian_rounding();
        return segments.size() + open_chains;
    }
};

int main(int argc, char**) {
    int n, m, adms = 0;
    if (scanf("%d %d", &n, &m) != 2) return 1;
    vector<int> origin(m), end(m);
    for (int a = 0; a < m; a++)
        if (scanf("%d %d", &origin[a], &end[a]) != 2) return 1;
    vector<double> times;
    for (int runs = argc > 1 ? 1 : clamp(3000000 / (m + 1), 5, 301); runs--;) {
        auto began = chrono::steady_clock::now();
        Solver solver(n, origin, end);
        adms = solver.solve();
        times.push_back(chrono::duration<double, micro>(chrono::steady_clock::now() - began).count());
        if (argc > 1)
            for (auto [a, o, t, chain] : solver.segments) printf("%d %d %d %d\n", a, o, t, chain);
    }
    sort(times.begin(), times.end());
    printf("%sadms %d microseconds %.0f\n", argc > 1 ? "# " : "", adms, times[times.size() / 2]);
}
