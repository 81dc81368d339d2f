/* Brings the runtime, for the module's target and the chosen strategy, into a module. */
#ifndef MEMO_PASS_LINKING_H
#define MEMO_PASS_LINKING_H

#include "impls/pass/embedding.h"
#include "impls/pass/names.h"
#include "impls/pass/workshop.h"

#include <dlfcn.h>

namespace memo
{

/* The folder of a target's bitcode; empty for a target that the runtime does not know. */
inline StringRef runtimeFolder(const Module &module)
{
    Triple target(module.getTargetTriple());
    if (!target.isOSLinux() || !target.isLittleEndian())
        return "";
    if (target.getEnvironment() == Triple::GNUEABIHF)
        return target.isARM() || target.isThumb() ? "arm" : "";
    if (target.getEnvironment() != Triple::GNU)
        return "";
    return target.getArch() == Triple::x86_64 ? "x86_64" : target.isAArch64(64) ? "aarch64" : "";
}

inline bool isForLibrary(const Module &module)
{
    return module.getPICLevel() != PICLevel::NotPIC && module.getPIELevel() == PIELevel::Default;
}

/* One definition in each executable or library, however many of its files bring one. */
inline void shareWithinObject(GlobalObject &global)
{
    global.setLinkage(GlobalValue::LinkOnceODRLinkage);
    global.setVisibility(GlobalValue::HiddenVisibility);
    global.setComdat(global.getParent()->getOrInsertComdat(global.getName()));
}

class Runtime
{
  public:
    std::string flavour; /* a suffix for the names of what files share */

    /* `itsKind` is a strategy, or "profiler". */
    Runtime(Module &itsModule, StringRef itsKind) : module(itsModule), kind(itsKind)
    {
    }

    /* On failure, the compiler has been given the error. */
    bool link()
    {
        Error failure = findAndLink();
        if (!failure)
            return true;
        module.getContext().emitError("memo: cannot read the runtime " +
                                      toString(std::move(failure)));
        return false;
    }

    Function &function(StringRef name) const
    {
        return *module.getFunction(("memo_pass_" + name + flavour).str());
    }

    CallInst *call(IRBuilderBase &build, StringRef name, ArrayRef<Value *> arguments) const
    {
        Function &callee = function(name);
        CallInst *made = build.CreateCall(&callee, arguments);
        made->setAttributes(callee.getAttributes().removeFnAttributes(build.getContext()));
        return made;
    }

    GlobalVariable *copyOfVariable(StringRef name, const Twine &newName) const
    {
        GlobalVariable &model = *module.getNamedGlobal(("memo_pass_" + name + flavour).str());
        auto *copy = new GlobalVariable(module, model.getValueType(), false,
                                        GlobalValue::InternalLinkage, model.getInitializer(),
                                        newName, nullptr, model.getThreadLocalMode());
        copy->setAlignment(model.getAlign());
        return copy;
    }

    /*
     * Once all entries have been inlined or copied, and no name of the user's is needed any more.
     * The assembler would take a file's `static` named `write` for the one that the runtime calls.
     */
    void finish(Workshop &shop) const
    {
        for (const std::string &name : imports)
            if (GlobalValue *own = module.getNamedValue(name); own && own->hasLocalLinkage())
                own->setName(name + flavour);
        for (const std::string &name : entries) {
            GlobalValue *entry = module.getNamedValue(name);
            if (auto *inlined = dyn_cast<Function>(entry))
                shop.erase(inlined);
            else
                entry->eraseFromParent();
        }
    }

  private:
    Module &module;
    StringRef kind;
    std::vector<std::string> entries, imports;

    Error findAndLink()
    {
        static const char inPlugin = 0;
        Dl_info plugin = {};
        dladdr(&inPlugin, &plugin);
        const std::string name = kind.str() + (isForLibrary(module) ? "-pic" : "");
        const std::string folder =
            (sys::path::parent_path(plugin.dli_fname ? plugin.dli_fname : "") + "/runtime").str();
        const std::string compiled = folder + "/" + runtimeFolder(module).str() + "/" + name;
        return sys::fs::exists(compiled + ".bc") ? linkFrom(compiled)
                                                 : compileAndLink(folder, name);
    }

    Error compileAndLink(const std::string &folder, const std::string &name)
    {
        SmallString<128> work;
        if (std::error_code failure = sys::fs::createUniqueDirectory("memo-runtime", work))
            return createFileError(work, failure);
        const std::string script = folder + "/compile-runtime";
        /* The compiler's own input and output may be pipes. */
        const std::optional<StringRef> streams[] = {StringRef(), StringRef(), std::nullopt};
        std::string reason;
        int status =
            sys::ExecuteAndWait(script, {script, "--cached", runtimeFolder(module), name, work},
                                std::nullopt, streams, 0, 0, &reason);
        Error failure = status == 0
                            ? linkFrom((work + "/" + name).str())
                            : createStringError(inconvertibleErrorCode(),
                                                name + ": " + script + " failed. " + reason);
        sys::fs::remove_directories(work);
        return failure;
    }

    /* The object's unwinding and control-flow protection must hold for the runtime too. */
    void copyProtections(Function &function) const
    {
        for (const Function &model : module)
            if (!model.isDeclaration()) {
                for (const char *name : {"branch-target-enforcement", "sign-return-address",
                                         "sign-return-address-key", "frame-pointer"})
                    if (model.hasFnAttribute(name))
                        function.addFnAttr(model.getFnAttribute(name));
                return;
            }
    }

    Error linkFrom(const std::string &path)
    {
        auto code = MemoryBuffer::getFile(path + ".o"),
             bitcode = MemoryBuffer::getFile(path + ".bc");
        if (!code || !bitcode)
            return createFileError(path + (code ? ".bc" : ".o"),
                                   (code ? bitcode : code).getError());
        auto runtime = getLazyBitcodeModule(**bitcode, module.getContext());
        if (!runtime)
            return createFileError(path + ".bc", runtime.takeError());
        flavour = "." + std::to_string(uint32_t(xxh3_64bits((*code)->getBuffer())));
        Expected<Embedding::Assembly> assembly = Embedding::of(**code, flavour);
        if (!assembly)
            return createFileError(path + ".o", assembly.takeError());
        adapt(**runtime);
        if (Linker::linkModules(module, std::move(*runtime)))
            return createFileError(path, make_error_code(std::errc::invalid_argument));
        carry(assembly->text);
        imports = std::move(assembly->imports);
        return Error::success();
    }

    /* In a function that nothing calls, since LTO keeps one such, but every module's own assembly.
     */
    void carry(StringRef assembly)
    {
        IRBuilder<> build(module.getContext());
        FunctionType *type = FunctionType::get(build.getVoidTy(), false);
        Function *carrier = siblingOf(function("started"), type, "memo_carrier" + flavour);
        carrier->removeFnAttr(Attribute::UWTable);
        carrier->addFnAttr(Attribute::NoInline);
        shareWithinObject(*carrier);
        appendToCompilerUsed(module, carrier);
        build.SetInsertPoint(BasicBlock::Create(module.getContext(), "", carrier));
        build.CreateCall(InlineAsm::get(type, assembly, "", true));
        build.CreateRetVoid();
        /* lld defines it only if it is wanted before LTO, and cannot see into a function. */
        module.appendModuleInlineAsm(".globl __ehdr_start");
    }

    /* The runtime's start, end and state are the assembly's. The bitcode only refers to them. */
    void adapt(Module &runtime)
    {
        cantFail(runtime.materializeMetadata());
        runtime.setTargetTriple(module.getTargetTriple());
        runtime.setDataLayout(module.getDataLayout());
        runtime.setModuleInlineAsm("");
        while (!runtime.named_metadata_empty())
            runtime.eraseNamedMetadata(&*runtime.named_metadata_begin());
        for (GlobalVariable &list : make_early_inc_range(runtime.globals()))
            if (list.hasAppendingLinkage())
                list.eraseFromParent();
        for (GlobalObject &global : runtime.global_objects()) {
            if (global.hasHiddenVisibility()) {
                if (auto *state = dyn_cast<GlobalVariable>(&global))
                    state->setInitializer(nullptr);
                global.setLinkage(GlobalValue::ExternalLinkage);
                /* On 32-bit ARM a second `.hidden` may mark a function as Thumb code. */
                global.setVisibility(GlobalValue::DefaultVisibility);
                global.setDSOLocal(true);
            } else if (global.isDeclaration() || global.hasLocalLinkage()) {
                continue;
            }
            global.setName(global.getName().str() + flavour);
            if (!global.isDeclaration())
                entries.push_back(global.getName().str());
            if (auto *function = dyn_cast<Function>(&global))
                copyProtections(*function);
        }
    }
};

} // namespace memo

#endif
