! A genetic algorithm that looks for the highest of many peaks in the unit cube: binary genes,
! tournaments of two, uniform crossover, mutation of single bits, and survival of the best.
! There is no module, so that compiling leaves no .mod file beside the source.
program gafort
    use, intrinsic :: iso_fortran_env, only: error_unit, int8, int64, real64
    implicit none

    integer(int64), parameter :: prime = 2147483647_int64
    integer(int8), allocatable :: parents(:, :, :), children(:, :, :) ! bit, gene, individual
    real(real64), allocatable :: fitness(:)
    integer :: genes, bits, individuals, generations, generation, best, i
    integer(int64) :: random_state

    if (command_argument_count() /= 5) then
        write (error_unit, '(a)') 'usage: gafort GENES BITS INDIVIDUALS GENERATIONS SEED'
        stop 2, quiet=.true.
    end if
    genes = argument(1, 'GENES', 1, 32)
    bits = argument(2, 'BITS', 2, 30)
    individuals = argument(3, 'INDIVIDUALS', 2, 500000)
    generations = argument(4, 'GENERATIONS', 1, 1000000)
    random_state = argument(5, 'SEED', 1, int(prime) - 1)

    allocate (parents(bits, genes, individuals), children(bits, genes, individuals))
    allocate (fitness(individuals))
    do i = 1, individuals
        call draw(parents(:, :, i))
    end do

    generation = 1
    do
        do i = 1, individuals
            fitness(i) = height(decode(parents(:, :, i)))
        end do
        best = maxloc(fitness, dim=1)
        print '(a, 1x, i0, 2es25.16e3)', 'generation', generation, fitness(best), &
            sum(fitness) / individuals
        if (generation == generations) exit

        children(:, :, 1) = parents(:, :, best)
        do i = 2, individuals
            call breed(children(:, :, i))
        end do
        parents = children
        generation = generation + 1
    end do

    print '(a, *(es25.16e3))', 'best', decode(parents(:, :, best))
    print '(a, 1x, z8.8)', 'checksum', checksum(fitness)

contains

    ! Goldberg and Richardson's (1987) five peaks of falling height, along each axis.
    pure real(real64) function height(x)
        real(real64), intent(in) :: x(:)
        real(real64), parameter :: pi = 3.14159265358979323846_real64
        integer :: axis

        height = 1
        do axis = 1, size(x)
            height = height * sin(5.1_real64 * pi * x(axis) + 0.5_real64)**6 &
                * exp(-4 * log(2.0_real64) * (x(axis) - 0.0667_real64)**2 / 0.64_real64)
        end do
    end function height

    ! Each gene is a binary number, highest bit first, scaled to run from 0 to 1.
    pure function decode(chromosome) result(x)
        integer(int8), intent(in) :: chromosome(:, :)
        real(real64) :: x(size(chromosome, 2))
        integer :: gene, bit, length, number

        length = size(chromosome, 1)
        do gene = 1, size(x)
            number = 0
            do bit = 1, length
                number = number + chromosome(bit, gene) * 2**(length - bit)
            end do
            x(gene) = real(number, real64) / (2**length - 1)
        end do
    end function decode

    subroutine draw(chromosome)
        integer(int8), intent(out) :: chromosome(:, :)
        integer :: gene, bit

        do gene = 1, genes
            do bit = 1, bits
                chromosome(bit, gene) = merge(1_int8, 0_int8, uniform() < 0.5_real64)
            end do
        end do
    end subroutine draw

    ! Each bit comes from either parent, and a tenth of a bit flips in the average child.
    subroutine breed(child)
        integer(int8), intent(out) :: child(:, :)
        integer :: mother, father, parent, gene, bit

        mother = tournament()
        father = tournament()
        do gene = 1, genes
            do bit = 1, bits
                parent = merge(mother, father, uniform() < 0.5_real64)
                child(bit, gene) = parents(bit, gene, parent)
                if (uniform() < 0.1_real64 / (genes * bits)) then
                    child(bit, gene) = 1_int8 - child(bit, gene)
                end if
            end do
        end do
    end subroutine breed

    integer function tournament() result(winner)
        integer :: rival

        winner = 1 + int(uniform() * individuals)
        rival = 1 + int(uniform() * individuals)
        if (fitness(rival) > fitness(winner)) winner = rival
    end function tournament

    ! Strictly between 0 and 1, by Park, Miller and Stockmeyer's (1993) generator. The sequence of
    ! random_number differs between compilers.
    real(real64) function uniform()
        random_state = mod(48271 * random_state, prime)
        uniform = real(random_state, real64) / prime
    end function uniform

    ! A polynomial in the values' 16-bit pieces, modulo a prime: Fortran's integers may not wrap.
    pure integer(int64) function checksum(values)
        real(real64), intent(in) :: values(:)
        integer :: item, first

        checksum = 1
        do item = 1, size(values)
            do first = 0, 48, 16
                checksum = mod(65599 * checksum &
                    + ibits(transfer(values(item), 0_int64), first, 16), prime)
            end do
        end do
    end function checksum

    ! The argument as a whole number within bounds. Otherwise says why not, and exits with 2.
    integer function argument(position, name, low, high) result(number)
        integer, intent(in) :: position, low, high
        character(*), intent(in) :: name
        character(64) :: text
        integer :: length, status

        call get_command_argument(position, text, length, status)
        if (status == 0 .and. length > 0) then
            if (verify(text(:length), '0123456789') == 0) then
                read (text, *, iostat=status) number
                if (status == 0) then
                    if (number >= low .and. number <= high) return
                end if
            end if
        end if
        write (error_unit, '(2a, i0, a, i0, 3a)') name, ' must be a whole number from ', low, &
            ' to ', high, ", not '", trim(text), "'"
        stop 2, quiet=.true.
    end function argument

end program gafort
