/*
 * Chooses among the candidates that would gain. Of nested regions, the outer one is taken if it
 * gains more than all within it (Ding and Li, 2.3).
 */
#ifndef MEMO_PASS_REGIONS_SELECTION_H
#define MEMO_PASS_REGIONS_SELECTION_H

#include "impls/pass/regions/verdict.h"

namespace memo
{

class Selection
{
  public:
    DenseMap<const Candidate *, Verdict> verdicts;

    Selection(const Profile &itsProfile, const Versions &itsVersions, std::deque<Host> &hosts,
              bool optimizing)
        : profile(itsProfile), versions(itsVersions),
          costs(itsProfile.tableCosts().times(optimizing ? 1 : unoptimisedSlowness))
    {
        for (Host &host : hosts)
            plans[&host.version].host = &host;
        for (Host &host : hosts)
            chooseWithin(plans[&host.version]);
        keepOneOfEachRecursion();
        for (Plan *plan : reverse(calleesFirst))
            deductReusedCalls(*plan);
    }

    bool chooses(const Candidate &candidate) const
    {
        return verdicts.find(&candidate)->second.rejection.empty();
    }

  private:
    /* For less, no table is worth its code and its place in the cache. */
    static constexpr double leastShare = 0.005;
    static constexpr double tie = 1.1; /* within the noise of a replay, the larger region wins */

    /* The profile's look-ups were optimised. At -O0 one is a call, and spills at every branch. */
    static constexpr double unoptimisedSlowness = 2;

    struct Plan {
        Host *host = nullptr;
        bool isVisited = false;
        Profile::Probes probes;
        double gainNs = 0; /* of its chosen regions, and of those that its other calls reach */
        double costNs = 0; /* of the same */
        double reusedEntries = 0; /* that come from chosen regions, which have their own copy */
    };

    const Profile &profile;
    const Versions &versions;
    TableCosts costs;
    std::map<const Version *, Plan> plans;
    SmallVector<Plan *> calleesFirst;

    static Figures figuresOf(const Plan &plan, size_t probe)
    {
        auto found = plan.probes.find(probe);
        return found == plan.probes.end() ? Figures() : found->second;
    }

    static double executionsOf(const Plan &plan, size_t site)
    {
        return figuresOf(plan, 1 + plan.host->candidates.size() + site).executions;
    }

    Plan &calleeOf(const CallBase &site)
    {
        return plans[versions.reachedBy(site)];
    }

    /* A callee's gain and cost are shared among its sites by their calls, as gprof shares time. */
    double through(const Plan &plan, size_t site, double Plan::*ns)
    {
        Plan &callee = calleeOf(*plan.host->sites[site]);
        double entries = figuresOf(callee, 0).executions;
        return entries ? callee.*ns * std::min(executionsOf(plan, site) / entries, 1.0) : 0;
    }

    static bool overlap(const Candidate &small, const Candidate &large)
    {
        return any_of(small.members, [&](Instruction *it) { return large.members.contains(it); }) ||
               (small.slice && large.slice && small.slice->isTangledWith(*large.slice));
    }

    static bool anyHolds(ArrayRef<Candidate *> candidates, CallBase *site)
    {
        return any_of(candidates, [&](Candidate *it) { return it->members.contains(site); });
    }

    double costOf(const Candidate &candidate)
    {
        return verdicts[&candidate].costNs * verdicts[&candidate].figures.executions;
    }

    /* The time of the chosen regions that lie wholly within it, or that it calls. */
    double heldNs(const Plan &plan, const Candidate &candidate, ArrayRef<Candidate *> chosen)
    {
        double ns = 0;
        for (Candidate *other : chosen)
            if (all_of(other->members, [&](auto *it) { return candidate.members.contains(it); }))
                ns += costOf(*other);
        for (auto [i, site] : enumerate(plan.host->sites))
            if (candidate.members.contains(site) && !anyHolds(chosen, site))
                ns += through(plan, i, &Plan::costNs);
        return ns;
    }

    void contest(Plan &plan, Candidate &candidate, SmallVectorImpl<Candidate *> &chosen)
    {
        SmallVector<Candidate *> rivals;
        copy_if(chosen, std::back_inserter(rivals),
                [&](Candidate *other) { return overlap(*other, candidate); });
        double rivalNs = 0;
        for (Candidate *rival : rivals)
            rivalNs += verdicts[rival].gainNs;
        for (auto [i, site] : enumerate(plan.host->sites))
            if (candidate.members.contains(site) && !anyHolds(rivals, site))
                rivalNs += through(plan, i, &Plan::gainNs);
        if (verdicts[&candidate].gainNs * tie < rivalNs) {
            verdicts[&candidate].rejection = "the regions within it gain more";
            return;
        }
        for (Candidate *rival : rivals) {
            verdicts[rival].rejection = "'" + candidate.subject.name + "' holds it and gains more";
            erase(chosen, rival);
        }
        chosen.push_back(&candidate);
    }

    void chooseWithin(Plan &plan)
    {
        if (std::exchange(plan.isVisited, true))
            return;
        Host &host = *plan.host;
        if (auto found = profile.functions.find(ProfileName(host.version));
            found != profile.functions.end() && found->second.count(host.checksum))
            plan.probes = found->second.at(host.checksum);
        for (CallBase *site : host.sites)
            chooseWithin(calleeOf(*site));
        auto order = to_vector(seq(host.candidates.size()));
        stable_sort(order, [&](size_t a, size_t b) {
            return host.candidates[a].members.size() < host.candidates[b].members.size();
        });
        SmallVector<Candidate *> chosen;
        for (size_t i : order) {
            Candidate &candidate = host.candidates[i];
            Judge judge(candidate, mergedValueWords(candidate, host), figuresOf(plan, i + 1), costs,
                        profile.cpuNs, heldNs(plan, candidate, chosen));
            verdicts[&candidate] = judge.verdict;
            if (chooses(candidate))
                contest(plan, candidate, chosen);
        }
        for (Candidate *candidate : chosen) {
            plan.gainNs += verdicts[candidate].gainNs;
            plan.costNs += costOf(*candidate);
        }
        for (auto [i, site] : enumerate(host.sites))
            if (!anyHolds(chosen, site)) {
                plan.gainNs += through(plan, i, &Plan::gainNs);
                plan.costNs += through(plan, i, &Plan::costNs);
            }
        calleesFirst.push_back(&plan);
    }

    SetVector<const Version *> reachedFrom(const Version &start) const
    {
        SetVector<const Version *> reached;
        reached.insert(&start);
        for (size_t i = 0; i < reached.size(); i++)
            for (CallBase *call : callsIn(*reached[i]->work))
                if (const Version *callee = versions.reachedBy(*call))
                    reached.insert(callee);
        return reached;
    }

    /* Of functions that call one another, the one that gains most. */
    void keepOneOfEachRecursion()
    {
        SmallVector<std::pair<Candidate *, SetVector<const Version *>>> recursive;
        for (Plan *plan : calleesFirst)
            for (Candidate &candidate : plan->host->candidates)
                if (candidate.recursion && chooses(candidate))
                    recursive.push_back({&candidate, reachedFrom(plan->host->version)});
        for (auto &[one, fromOne] : recursive)
            for (auto &[other, fromOther] : recursive)
                if (one != other && chooses(*one) && fromOne.contains(fromOther[0]) &&
                    fromOther.contains(fromOne[0]) &&
                    verdicts[one].gainNs >= verdicts[other].gainNs)
                    verdicts[other].rejection =
                        "'" + one->subject.name + "' is of the same recursion and gains more";
    }

    /* Callers first. What is left of a function's gain must still matter. */
    void deductReusedCalls(Plan &plan)
    {
        double entries = figuresOf(plan, 0).executions;
        double left = entries ? std::max(1 - plan.reusedEntries / entries, 0.0) : 1;
        SmallVector<Candidate *> chosen;
        StringMap<double> mergedNs;
        for (Candidate &candidate : plan.host->candidates)
            if (chooses(candidate))
                mergedNs[candidate.inputs] += verdicts[&candidate].gainNs;
        for (Candidate &candidate : plan.host->candidates) {
            if (!chooses(candidate))
                continue;
            if (mergedNs[candidate.inputs] < leastShare * profile.cpuNs)
                verdicts[&candidate].rejection = "it would save under 0.5% of the profiled time";
            else if (left * mergedNs[candidate.inputs] < leastShare * profile.cpuNs)
                verdicts[&candidate].rejection = "a region that calls it gains more";
            else
                chosen.push_back(&candidate);
        }
        for (auto [i, site] : enumerate(plan.host->sites))
            calleeOf(*site).reusedEntries +=
                executionsOf(plan, i) * (anyHolds(chosen, site) ? 1 : 1 - left);
    }
};

} // namespace memo

#endif
