/* Puts the pass's three stages into LLVM's pipeline. */
#include "impls/pass/functions.h"
#include "impls/pass/regions/stage.h"
#include "impls/pass/tables.h"

namespace memo
{
namespace
{

void chooseFunctions(Workshop &shop)
{
    FunctionMemoizer(shop).run();
    if (isProfileGuided())
        RegionStage(shop).run();
    pinUnits(shop.module);
}

struct Stage : PassInfoMixin<Stage> {
    void (*work)(Workshop &);
    PassBuilder *builder;
    bool optimizing;

    PreservedAnalyses run(Module &module, ModuleAnalysisManager &analyses) const
    {
        /* Bitcode that has been through the pass may be compiled again. */
        if (module.getNamedMetadata("memo.done"))
            return PreservedAnalyses::all();
        if (runtimeFolder(module).empty()) {
            for (Function &function : module)
                if (work == chooseFunctions && !function.isDeclaration())
                    remarkMissed({sourceName(function), function},
                                 {"there is no runtime for " + module.getTargetTriple()});
            return PreservedAnalyses::all();
        }
        Workshop shop = {
            module, analyses.getResult<FunctionAnalysisManagerModuleProxy>(module).getManager(),
            *builder, optimizing};
        work(shop);
        if (work == addTables)
            module.getOrInsertNamedMetadata("memo.done");
        if (std::getenv("MEMO_PASS_CHECK") && verifyModule(module, &errs()))
            module.getContext().emitError("memo: the pass has made invalid code");
        return PreservedAnalyses::none();
    }

    static bool isRequired()
    {
        return true;
    }
};

void registerStages(PassBuilder &builder)
{
    InitializeAllAsmParsers(); /* the runtime holds assembly, which flang does not expect */
    auto adding = [&builder](void (*work)(Workshop &)) {
        return [&builder, work](ModulePassManager &passes, OptimizationLevel level) {
            passes.addPass(Stage{{}, work, &builder, level != OptimizationLevel::O0});
        };
    };
    builder.registerPipelineEarlySimplificationEPCallback(adding(chooseFunctions));
    builder.registerOptimizerEarlyEPCallback(adding(specialiseUnits));
    builder.registerOptimizerLastEPCallback(adding(addTables));
}

} // namespace
} // namespace memo

extern "C" llvm::PassPluginLibraryInfo llvmGetPassPluginInfo()
{
    return {LLVM_PLUGIN_API_VERSION, "memo", LLVM_VERSION_STRING, memo::registerStages};
}
