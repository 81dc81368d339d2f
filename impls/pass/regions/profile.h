/* Reads a profile, and sums its lines (docs/regions.md). profiler/profiler.c writes them. */
#ifndef MEMO_PASS_REGIONS_PROFILE_H
#define MEMO_PASS_REGIONS_PROFILE_H

#include "impls/pass/regions/versions.h"

namespace memo
{

/* A function that other files can see has the same name in all of them, and no file. */
struct ProfileName {
    std::string file, symbol;

    ProfileName(std::string itsFile, std::string itsSymbol)
        : file(std::move(itsFile)), symbol(std::move(itsSymbol))
    {
    }

    explicit ProfileName(const Version &version) : symbol(json::fixUTF8(version.symbol))
    {
        if (version.original->hasLocalLinkage() || !version.constants.empty())
            file =
                json::fixUTF8(sys::path::filename(version.work->getParent()->getSourceFileName()));
    }

    bool operator<(const ProfileName &other) const
    {
        return std::tie(file, symbol) < std::tie(other.file, other.symbol);
    }
};

constexpr unsigned shortKeyBits = 8 * 64; /* MEMO_SHORT_KEY_WORDS */

/* Sums over all runs, processes and threads. */
struct Figures {
    double executions = 0, observed = 0, distinct = 0, collisions = 0;
    double mostDistinct = 0, nearHits = 0;
    uint64_t variedBytes = 0;
    APInt oneBits = APInt(shortKeyBits, 0), edgeBits = oneBits; /* struct memo_key_bits */
    double totalNs = 0;
};

/* What a look-up costs, for a key and a value of one word each, and of sixteen. */
struct TableCosts {
    double hitNs = 0, missNs = 0, longHitNs = 0, longMissNs = 0, arrayHitNs = 0;

    TableCosts times(double factor) const
    {
        return {hitNs * factor, missNs * factor, longHitNs * factor, longMissNs * factor,
                arrayHitNs * factor};
    }
};

class Profile
{
  public:
    /* Probe 0 counts a function's entries. Then come its candidates, and then its sites. */
    using Probes = std::map<uint64_t, Figures>;

    std::map<ProfileName, std::map<std::string, Probes>> functions; /* then by checksum */
    double cpuNs = 0;

    /* Returns the error, or nothing. */
    std::optional<std::string> read(const std::string &path)
    {
        sys::fs::file_status status;
        if (!sys::fs::status(path, status) && status.getSize() > mostBytes)
            return path + ": the profile is larger than 64 MiB; remove it, and profile fewer runs";
        if (sys::fs::is_other(status))
            return path + ": the profile is not a file";
        auto buffer = MemoryBuffer::getFile(path);
        if (!buffer)
            return path + ": cannot read the profile: " + buffer.getError().message();
        StringRef rest = (*buffer)->getBuffer();
        if (rest.take_front(4).contains('\0'))
            return path + ":1: the profile is not UTF-8 text";
        for (unsigned number = 1; !rest.empty(); number++) {
            StringRef line = rest.take_until([](char c) { return c == '\n'; });
            rest = rest.drop_front(std::min(line.size() + 1, rest.size()));
            line.consume_front("\xef\xbb\xbf");
            if (std::optional<std::string> cause = line.trim().empty() ? std::nullopt : add(line))
                return path + ":" + std::to_string(number) + ": " + *cause;
        }
        return std::nullopt;
    }

    /* The medians, as each run's measure is brief. */
    TableCosts tableCosts() const
    {
        auto median = [&](double TableCosts::*cost) {
            SmallVector<double> all;
            for (const TableCosts &run : runs)
                all.push_back(run.*cost);
            sort(all);
            return all.empty() ? 0 : all[(all.size() - 1) / 2];
        };
        return {median(&TableCosts::hitNs), median(&TableCosts::missNs),
                median(&TableCosts::longHitNs), median(&TableCosts::longMissNs),
                median(&TableCosts::arrayHitNs)};
    }

  private:
    static constexpr uint64_t mostBytes = 64 << 20, mostNesting = 8;
    std::vector<TableCosts> runs;
    std::optional<std::string> fault; /* the first, of the present line */

    /* The parser recurses. */
    static bool nestsTooDeeply(StringRef line)
    {
        uint64_t depth = 0;
        bool isQuoted = false;
        for (size_t at = 0; at < line.size() && depth <= mostNesting; at++) {
            char next = line[at];
            at += isQuoted && next == '\\';
            isQuoted ^= next == '"';
            depth += !isQuoted && (next == '[' || next == '{');
            depth -= !isQuoted && depth && (next == ']' || next == '}');
        }
        return depth > mostNesting;
    }

    double number(const json::Object &object, StringRef key, bool isNeeded = true)
    {
        std::optional<double> value = object.getNumber(key);
        if (!fault && (value ? !(*value >= 0 && *value < 2e19) : isNeeded || object.get(key)))
            fault = "'" + key.str() + "' must be a number from 0 to 2^64";
        return fault ? 0 : value.value_or(0);
    }

    std::string text(const json::Object &object, StringRef key)
    {
        std::optional<StringRef> value = object.getString(key);
        if (!fault && !value)
            fault = "'" + key.str() + "' must be text";
        return value.value_or("").str();
    }

    /* Of a long key, and in earlier releases' profiles, any bit may have been set. */
    APInt keyBits(const json::Object &probe, StringRef key)
    {
        APInt bits = APInt::getAllOnes(shortKeyBits);
        std::string digits = probe.get(key) ? text(probe, key) : "";
        if (probe.get(key) && !fault &&
            (4 * digits.size() > shortKeyBits || StringRef(digits).getAsInteger(16, bits)))
            fault = "'" + key.str() + "' must be up to 128 hexadecimal digits";
        return bits.zextOrTrunc(shortKeyBits);
    }

    void addProbe(const json::Object &probe)
    {
        ProfileName name(text(probe, "file"), text(probe, "function"));
        std::string checksum = text(probe, "checksum");
        Figures &sums = functions[name][checksum][uint64_t(std::min(number(probe, "probe"), 1e9))];
        double executions = number(probe, "executions");
        sums.executions += executions;
        sums.observed += number(probe, "observed", false);
        sums.distinct += number(probe, "distinct", false);
        sums.collisions += number(probe, "collisions", false);
        sums.mostDistinct = std::max(sums.mostDistinct, number(probe, "most_distinct", false));
        sums.nearHits += number(probe, "near_hits", false);
        uint64_t varied = 0;
        if (probe.get("observed") &&
            StringRef(text(probe, "varied_bytes")).getAsInteger(16, varied))
            fault = "'varied_bytes' must be up to 16 hexadecimal digits";
        sums.variedBytes |= varied;
        sums.oneBits |= keyBits(probe, "one_bits");
        sums.edgeBits |= keyBits(probe, "edge_bits");
        sums.totalNs += executions * number(probe, "cost_ps", false) / 1000;
    }

    std::optional<std::string> add(StringRef line)
    {
        if (nestsTooDeeply(line))
            return "it nests more than " + counted(mostNesting, "level") + " deep";
        Expected<json::Value> parsed = json::parse(line);
        if (!parsed)
            return "this is no whole line of a profile: " +
                   StringRef(toString(parsed.takeError())).split("]: ").second.str();
        const json::Object *run = parsed->getAsObject();
        std::optional<int64_t> version = run ? run->getInteger("memo_profile") : std::nullopt;
        if (version.value_or(1) != 1)
            return "it has version " + std::to_string(version.value_or(1)) +
                   ", and this release reads 1";
        if (!version || !run->getArray("probes"))
            return "this is not from -fmemo-profile-generate";
        cpuNs += number(*run, "cpu_ns");
        runs.push_back({number(*run, "hit_ps") / 1000, number(*run, "miss_ps") / 1000,
                        number(*run, "long_hit_ps") / 1000, number(*run, "long_miss_ps") / 1000,
                        number(*run, run->get("array_hit_ps") ? "array_hit_ps" : "hit_ps") / 1000});
        for (const json::Value &probe : *run->getArray("probes"))
            if (probe.getAsObject())
                addProbe(*probe.getAsObject());
            else
                return "each of 'probes' must be an object";
        return fault;
    }
};

} // namespace memo

#endif
