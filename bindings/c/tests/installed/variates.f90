! variates DIST f64|f32|i64 FILE: writes 5000 variates of stream 3 of mrg32k3a. The first 1000 are single draws.
program variates
    use, intrinsic :: iso_fortran_env, only: int64, real32, real64
    use leapstream
    implicit none

    call write_variates()

contains

    subroutine write_variates()
        type(leapstream_streams) :: streams
        type(leapstream_stream) :: stream
        type(leapstream_dist) :: original, dist
        character(100) :: text, item_type, path
        real(real64) :: first(1000), row(1000), plane(100, 10), cube(10, 10, 20)
        real(real32) :: singles(4000)
        integer(int64) :: counts(4000)
        integer :: item, file

        call get_command_argument(1, text)
        call get_command_argument(2, item_type)
        call get_command_argument(3, path)
        call streams%init("mrg32k3a")
        call streams%open(3, stream)
        call original%init(text)
        dist = original
        call original%init("cauchy")

        do item = 1, size(first)
            first(item) = stream%sample(dist)
        end do
        open (newunit=file, file=path, access="stream", status="replace")
        select case (item_type)
        case ("f64")
            call stream%fill(dist, row)
            call stream%fill(dist, plane)
            call stream%fill(dist, cube)
            write (file) first, row, plane, cube
        case ("f32")
            call stream%fill(dist, singles)
            write (file) real(first, real32), singles
        case default
            call stream%fill(dist, counts)
            write (file) nint(first, int64), counts
        end select
        close (file)
    end subroutine
end program
