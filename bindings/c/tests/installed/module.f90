! The Fortran module. The numbers are those of RngStreams and of C++'s mt19937.
! With an argument it commits that misuse, and must be stopped.
module failures
    implicit none
    character(200) :: last_failure = ""

contains

    subroutine note_failure(status, cause)
        integer, intent(in) :: status
        character(*), intent(in) :: cause

        if (status == 2) last_failure = cause
    end subroutine
end module

program test_module
    use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
    use failures
    use, intrinsic :: iso_fortran_env, only: int32, int64, real32, real64
    use leapstream
    implicit none
    real(real64), parameter :: first = 0.12701112204657714_real64
    real(real64), parameter :: second = 0.3185275653967945_real64
    real(real64), parameter :: third = 0.3091860155832701_real64
    character(20) :: misuse

    call get_command_argument(1, misuse)
    if (misuse /= "") then
        call commit(misuse)
    else
        call moves()
        call fills()
        call assignments()
        call threads()
        call errors()
    end if

contains

    subroutine check(claim, what)
        logical, intent(in) :: claim
        character(*), intent(in) :: what

        if (claim) return
        print "(2a)", "not so: ", what
        error stop 1
    end subroutine

    subroutine open_first(generator, stream)
        character(*), intent(in) :: generator
        type(leapstream_stream), intent(out) :: stream
        type(leapstream_streams) :: streams

        call streams%init(generator)
        call streams%open(0, stream)
    end subroutine

    subroutine moves()
        type(leapstream_stream) :: stream, restored
        character(:), allocatable :: text

        call open_first("mrg32k3a", stream)
        call check(stream%next_uniform() == first, "the first uniform")
        call stream%save(text)
        call restored%restore(text // "   ")
        call check(restored%next_f64() == second, "a restored stream goes on")
        call stream%next_substream()
        call check(stream%next_value() == 341016048, "the next substream")
        call stream%reset_substream()
        call stream%position(text)
        call check(text == "75557863725914323419136", "the substream's start")
        call stream%set_substream(0)
        call stream%advance("2^2")
        call stream%advance(-2)
        call check(stream%next_f64() == third, "advance")
        call stream%set_substream(0)
        call stream%set_antithetic(.true.)
        call check(stream%next_f64() == 1 - first, "a mirrored draw")
    end subroutine

    subroutine fills()
        type(leapstream_stream) :: stream
        real(real64) :: grid(2, 2), cube(1, 1, 2)
        real(real32) :: floats(1)
        integer(int32) :: words(2)
        integer(int64) :: values(1)

        call open_first("mrg32k3a", stream)
        call stream%fill("f64", grid(:0, 1))
        call stream%fill("f64", grid)
        call check(grid(2, 1) == second .and. grid(1, 2) == third, "a matrix fills by columns")
        call stream%reset_substream()
        call stream%fill("f64", grid(2, :))
        call check(all(grid(2, :) == [first, second]) .and. grid(1, 2) == third, "a row fills alone")
        call stream%reset_substream()
        call stream%fill("f32", floats)
        call stream%fill("f64", cube)
        call check(abs(floats(1) - first) < 1e-7 .and. cube(1, 1, 2) == third, "floats, and three ranks")

        call open_first("mt19937", stream)
        call check(stream%next_u32() == 3499211612_int64, "a word is not negative")
        call stream%fill("packed", words)
        call check(all(words == [581869302_int64, 3890346734_int64 - 2_int64**32]), "words keep their bits")

        call open_first("mt19937-64", stream)
        call stream%advance(9999_int64)
        call stream%fill("raw", values)
        ! 9981545732273789042 - 2**64
        call check(values(1) == -8465198341435762574_int64, "values keep their bits")
    end subroutine

    subroutine assignments()
        type :: queue
            type(leapstream_stream) :: arrivals
        end type
        type(leapstream_streams) :: streams, same_streams
        type(leapstream_stream) :: stream, unopened, copies(3)
        type(leapstream_stream), allocatable :: unowned, grid(:, :), moved(:, :)
        type(queue) :: one, other

        call streams%init("mrg32k3a")
        same_streams = streams
        call streams%init("minstd")
        call same_streams%open(0, stream)
        copies = stream
        call check(stream%next_f64() == first, "the original")
        stream = stream
        call check(stream%next_f64() == second, "assignment to itself")
        call check(copies(1)%next_f64() == first, "a copy")
        copies(2) = unopened

        allocate (unowned, source=stream)
        deallocate (unowned)
        one%arrivals = stream
        call stream%free()
        call stream%free()
        other%arrivals = one%arrivals
        call check(one%arrivals%next_f64() == third, "a copy outlives the original")
        call check(other%arrivals%next_f64() == third, "a component is copied")
        call check(copies(3)%next_f64() == first, "another copy")
        copies(3:1:-2) = copies(1:3:2)
        call check(copies(3)%next_f64() == second, "overlapping sections")
        allocate (grid(2, 2))
        grid = copies(3)
        call move_alloc(grid, moved)
        call check(moved(2, 2)%next_f64() == third, "move_alloc")
    end subroutine

    subroutine threads()
        type(leapstream_streams) :: streams
        type(leapstream_stream) :: start, stream
        integer :: round

        call streams%init("mrg32k3a")
        call streams%open(0, start)
        !$omp parallel do firstprivate(streams) private(stream)
        do round = 1, 1000
            call streams%open(0, stream)
            call check(stream%next_f64() == first, "a private stream")
            stream = start
            call check(stream%next_f64() == first, "a copy of a shared stream")
            call stream%free()
        end do
    end subroutine

    subroutine errors()
        type(leapstream_streams) :: streams
        type(leapstream_stream) :: stream
        real(real64) :: items(3)
        character(200) :: message
        integer :: stat

        call streams%init("mrg32k3b", stat=stat, errmsg=message)
        call check(stat == leapstream_bad_request .and. index(message, "mrg32k3a") > 0, "a wrong name")
        call streams%init("minstd", state="1", spacing="2", stat=stat)
        call check(stat == leapstream_ok, "a state and a spacing")
        call streams%open(0, stream)
        call streams%open(-1, stream, stat, message)
        call check(stat == leapstream_bad_request .and. index(message, "negative") > 0, "a negative stream")
        call stream%restore("{}", stat)
        call check(stat == leapstream_bad_request, "a wrong text")
        call stream%fill("f64", items, stat, message)
        call check(stat == leapstream_bad_request .and. index(message, "values left") > 0, "the stream's end")
        call check(stream%next_value() == 16807, "failures change nothing")
        call check(.not. stream%overran(), "within the stream")
        call leapstream_set_error_handler(note_failure)
        call check(ieee_is_nan(stream%next_uniform()), "a draw past the end")
        call check(index(last_failure, "values left") > 0, "the handler hears of it")
        call leapstream_set_error_handler()

        call streams%open(stream)
        call stream%fill("f64", items)
        call streams%init("minstd", spacing="2", allow_overlap=.true.)
        call streams%open(0, stream)
        call stream%fill("f64", items)
        call check(stream%overran(), "past the stream")
    end subroutine

    subroutine commit(misuse)
        character(*), intent(in) :: misuse
        type(leapstream_streams) :: streams
        type(leapstream_streams), allocatable :: unowned
        type(leapstream_stream) :: stream

        call streams%init("lcgrand")
        select case (misuse)
        case ("unopened")
            print *, stream%overran()
        case ("unchecked")
            call streams%open(30000, stream)
        case ("ended")
            call streams%open(0, stream)
            call stream%advance(100000)
            if (stream%next_f64() < 2) print *, "it went on"
        case ("firstprivate")
            call streams%open(0, stream)
            !$omp parallel firstprivate(stream) num_threads(1)
            call stream%advance(1)
            !$omp end parallel
        case ("outlived")
            allocate (unowned, source=streams)
            call streams%init("minstd")
            call unowned%open(0, stream)
        end select
    end subroutine
end program
