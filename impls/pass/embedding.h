/*
 * Turns the runtime's object file into the text of one `asm` statement, which any number of modules
 * can hold. It gives bytes, labels and relocations: instructions take many times as long to
 * assemble. Its sections join one group, which the linker keeps once.
 */
#ifndef MEMO_PASS_EMBEDDING_H
#define MEMO_PASS_EMBEDDING_H

#include "impls/pass/llvm.h"

namespace memo
{

class Embedding
{
  public:
    struct Assembly {
        std::string text;
        std::vector<std::string> imports; /* the names that it uses and does not define */
    };

    /* Every name that the object defines gains `itsSuffix`. */
    static Expected<Assembly> of(MemoryBufferRef file, StringRef itsSuffix)
    {
        auto read = object::ObjectFile::createELFObjectFile(file);
        if (!read)
            return read.takeError();
        Embedding embedding(cast<object::ELFObjectFileBase>(**read), itsSuffix);
        embedding.write();
        if (embedding.failure)
            return errorCodeToError(embedding.failure);
        return Assembly{std::move(embedding.text), std::move(embedding.imports)};
    }

  private:
    using Section = object::ELFSectionRef;
    using Symbol = object::ELFSymbolRef;

    const object::ELFObjectFileBase &file;
    StringRef suffix;
    std::string text;
    raw_string_ostream out{text};
    std::vector<std::string> imports;
    std::error_code failure;
    std::map<object::SectionRef, std::multimap<uint64_t, Symbol>> labels; /* by offset */

    Embedding(const object::ELFObjectFileBase &itsFile, StringRef itsSuffix)
        : file(itsFile), suffix(itsSuffix)
    {
    }

    template <class Part> Part valueOr(Expected<Part> part, Part otherwise = {})
    {
        if (part)
            return *part;
        failure = errorToErrorCode(part.takeError());
        return otherwise;
    }

    /* The module has its own notes for the linker, and on 32-bit ARM nothing unwinds through us. */
    bool isKept(Section section)
    {
        StringRef name = valueOr(section.getName());
        return section.getFlags() & ELF::SHF_ALLOC && !name.starts_with(".note.gnu") &&
               !name.starts_with(".ARM.");
    }

    std::string startOf(Section section) const
    {
        return (".Lmemo" + Twine(section.getIndex()) + suffix).str();
    }

    std::string nameOf(Symbol symbol)
    {
        StringRef name = valueOr(symbol.getName());
        object::section_iterator home = valueOr(symbol.getSection(), file.section_end());
        if (home == file.section_end())
            return name.str();
        if (symbol.getELFType() == ELF::STT_SECTION)
            return startOf(*home);
        return ((name.consume_front(".L") ? "memo_" : "") + name + suffix).str();
    }

    void write()
    {
        for (Symbol symbol : file.symbols()) {
            if (valueOr(symbol.getFlags()) & Symbol::SF_FormatSpecific)
                continue;
            object::section_iterator home = valueOr(symbol.getSection(), file.section_end());
            if (home != file.section_end()) {
                labels[*home].emplace(valueOr(symbol.getValue()), symbol);
                continue;
            }
            imports.push_back(nameOf(symbol));
            if (symbol.getBinding() == ELF::STB_WEAK)
                out << ".weak " << imports.back() << '\n';
            if (symbol.getOther() == ELF::STV_HIDDEN)
                out << ".hidden " << imports.back() << '\n';
        }
        for (Section section : file.sections())
            if (isKept(section)) {
                enter(section);
                writeContents(section);
                out << ".popsection\n";
            }
        for (Section list : file.sections()) {
            object::section_iterator target =
                valueOr(list.getRelocatedSection(), file.section_end());
            if (target != file.section_end() && isKept(*target)) {
                enter(*target);
                writeRelocations(list, startOf(*target));
                out << ".popsection\n";
            }
        }
    }

    /* No section may be merged, since a place in one is named by its offset from the start. */
    void enter(Section section)
    {
        StringRef name = valueOr(section.getName());
        out << ".pushsection " << name;
        if (name ==
            ".eh_frame") { /* linkers drop a lost group's frames from the one such section */
            out << ",\"a\",%progbits\n";
            return;
        }
        static const std::map<uint32_t, StringRef> specialTypes = {
            {ELF::SHT_NOTE, "note"},
            {ELF::SHT_INIT_ARRAY, "init_array"},
            {ELF::SHT_FINI_ARRAY, "fini_array"}};
        auto special = specialTypes.find(section.getType());
        out << (special == specialTypes.end() ? ".memo" : "") << ",\"aG";
        for (auto [flag, letter] : {std::pair(ELF::SHF_WRITE, 'w'),
                                    {ELF::SHF_EXECINSTR, 'x'},
                                    {ELF::SHF_TLS, 'T'},
                                    {ELF::SHF_GNU_RETAIN, 'R'}})
            if (section.getFlags() & flag)
                out << letter;
        out << "\",%"
            << (special != specialTypes.end() ? special->second
                : section.isVirtual()         ? "nobits"
                                              : "progbits")
            << ",memo" << suffix << ",comdat\n";
    }

    void writeContents(Section section)
    {
        if (section.isText() && file.getArch() == Triple::arm)
            out << ".arm\n";
        out << ".balign " << section.getAlignment().value() << '\n' << startOf(section) << ":\n";
        uint64_t done = 0;
        for (auto [offset, symbol] : labels[section]) {
            writeBytes(section, std::exchange(done, offset), offset);
            writeLabel(symbol);
        }
        writeBytes(section, done, section.getSize());
    }

    /*
     * None is local. An assembler would refer to that by its section and offset, and lose the
     * offset where addends lie among the bytes.
     */
    void writeLabel(Symbol symbol)
    {
        const std::string name = nameOf(symbol);
        const uint8_t type = symbol.getELFType();
        out << ".weak " << name << "\n.hidden " << name << "\n.type " << name << ",%"
            << (type == ELF::STT_FUNC  ? "function"
                : type == ELF::STT_TLS ? "tls_object"
                                       : "object")
            << "\n.size " << name << ',' << symbol.getSize() << '\n'
            << name << ":\n";
    }

    /* ARM's linkers and debuggers must be told which bytes are code. */
    void writeBytes(Section section, uint64_t from, uint64_t to)
    {
        if (from >= to)
            return;
        if (section.isVirtual()) {
            out << ".zero " << to - from << '\n';
            return;
        }
        StringRef bytes = valueOr(section.getContents()).slice(from, to);
        if (section.isText() && file.getArch() != Triple::x86_64) {
            for (size_t i = 0; i + 4 <= bytes.size(); i += 4)
                out << (i ? "," : ".inst ") << support::endian::read32le(bytes.data() + i);
            out << '\n';
            return;
        }
        text += ".ascii \"";
        for (unsigned char byte : bytes) {
            const char escape[] = {'\\', char('0' + byte / 64), char('0' + byte / 8 % 8),
                                   char('0' + byte % 8)};
            if (isAlpha(char(byte)))
                text += char(byte);
            else
                text.append(escape, sizeof escape);
        }
        text += "\"\n";
    }

    void writeRelocations(Section list, StringRef start)
    {
        for (object::ELFRelocationRef relocation : list.relocations()) {
            SmallString<32> type;
            relocation.getTypeName(type);
            int64_t addend = list.getType() == ELF::SHT_RELA ? valueOr(relocation.getAddend()) : 0;
            out << ".reloc " << start << '+' << relocation.getOffset() << ',' << type;
            if (relocation.getSymbol() != file.symbol_end())
                out << ',' << nameOf(*relocation.getSymbol()) << (addend < 0 ? "" : "+") << addend;
            out << '\n';
        }
    }
};

} // namespace memo

#endif
