/* The first stage of a profile-guided build: finds the candidates, and probes or installs them. */
#ifndef MEMO_PASS_REGIONS_STAGE_H
#define MEMO_PASS_REGIONS_STAGE_H

#include "impls/pass/regions/checksum.h"
#include "impls/pass/regions/install.h"
#include "impls/pass/regions/probes.h"

namespace memo
{

class RegionStage
{
  public:
    explicit RegionStage(Workshop &itsShop)
        : shop(itsShop), wishes(itsShop.module), versions(itsShop, wishes),
          memory(itsShop, versions), effectsOf(itsShop, wishes, versions, memory)
    {
    }

    void run()
    {
        for (Version &version : versions.all)
            hosts.push_back({version, StretchFinder::prepare(shop, memory, *version.work)});
        for (Host &host : hosts)
            CandidateFinder(shop, versions, memory, effectsOf, host);
        findSites();
        Checksums checksums(versions, effectsOf);
        for (Host &host : hosts)
            host.checksum = checksums.of(host);
        if (!profileToWrite().empty())
            instrument();
        else
            install();
        for (Host &host : hosts)
            for (Candidate &candidate : host.candidates)
                if (candidate.body && candidate.body->use_empty())
                    shop.erase(candidate.body);
        hosts.clear();
        memory.markStores();
        versions.commit();
    }

  private:
    Workshop &shop;
    Wishes wishes;
    Versions versions;
    PrivateMemory memory;
    EffectsOf effectsOf;
    std::deque<Host> hosts;

    /* Their counts tell how much of a callee's gain lies within a caller's region. */
    void findSites()
    {
        DenseMap<const Version *, Host *> hostOf;
        for (Host &host : hosts)
            hostOf[&host.version] = &host;
        for (Host &host : hosts)
            for (CallBase *call : callsIn(*host.version.work)) {
                Host *callee = hostOf.lookup(versions.reachedBy(*call));
                if (callee && callee != &host && !callee->candidates.empty() &&
                    (!effectsOf.ofVersion(host.version).barrier ||
                     any_of(host.candidates, [&](Candidate &candidate) {
                         return candidate.members.contains(call);
                     }))) {
                    host.sites.push_back(call);
                    callee->countsEntries = true;
                }
            }
    }

    void instrument()
    {
        Runtime runtime(shop.module, "profiler");
        Function *main = shop.module.getFunction("main");
        bool holdsMain = main && !main->isDeclaration();
        if ((!holdsMain && all_of(hosts, [](Host &host) { return host.candidates.empty(); })) ||
            !runtime.link())
            return;
        Prober prober(shop, runtime, memory, profileToWrite());
        for (Host &host : hosts)
            if (!host.candidates.empty() || !host.sites.empty())
                prober.instrument(host);
        runtime.finish(shop);
    }

    void install()
    {
        Profile profile;
        if (std::optional<std::string> failure = profile.read(profileToRead().str()))
            return shop.module.getContext().emitError("memo: " + *failure);
        warnOfChanges(profile);
        Selection selection(profile, versions, hosts, shop.optimizing);
        Installer installer(shop, versions, memory, selection);
        for (Host &host : hosts)
            installer.install(host);
    }

    void warnOfChanges(const Profile &profile)
    {
        SetVector<Function *> changed;
        for (Host &host : hosts)
            if (auto found = profile.functions.find(ProfileName(host.version));
                found != profile.functions.end() && !found->second.count(host.checksum) &&
                !host.version.original->hasAvailableExternallyLinkage())
                changed.insert(host.version.original);
        for (Function *function : changed)
            shop.module.getContext().diagnose(DiagnosticInfoPGOProfile(
                profileToRead().data(),
                "the profile of '" + sourceName(*function) +
                    "' is ignored: it was made from other source, or with other flags",
                DS_Warning));
    }
};

} // namespace memo

#endif
